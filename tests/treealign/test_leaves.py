import pytest

from strandline.treealign.leaves import leaves_of, symbols_of

CORE = "ACGTACGTACGT"


@pytest.mark.parametrize(
    ("row", "missing", "ends", "expected"),
    [
        ("--AC-GT-", [], "gaps", "--AC-GT-"),
        (f"--{CORE}-{CORE}-", [], "unknown", f"??{CORE}-{CORE}?"),
        (f"-G---{CORE}--ACG", [], "unknown", f"?G???{CORE}--ACG"),
        ("A--NN-C-R-T", [], "gaps", "A?????C-R-T"),
        ("A--C--G", [(0, 3, 7)], "gaps", "A--C??G"),
    ],
)
def test_which_cells_are_unknown(row, missing, ends, expected):
    leaves = leaves_of([row], missing, "dna", ends)
    unknown = symbols_of(leaves.alphabet).unknown(leaves.cells[:, 0])
    assert "".join("?" if flag else letter for letter, flag in zip(row, unknown)) == expected
