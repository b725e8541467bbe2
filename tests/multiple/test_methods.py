import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.formats.sequences import read_fasta
from strandline.multiple.exact import TooLarge
from strandline.multiple.methods import align_sequences, choose_method
from strandline.pairwise.scoring import PROTEIN
from tests.multiple.families import family, is_alignment_of, random_text, share_right, texts

METHODS = ["auto", "progressive", "consistency", "center_star", "exact"]


@pytest.mark.parametrize("method", METHODS)
@given(sequences=st.lists(texts("ACGTNR", 9), max_size=4), free_ends=st.booleans())
def test_rows_are_the_sequences_in_any_order(method, sequences, free_ends):
    rows = align_sequences(sequences, "dna", method, free_ends=free_ends)
    assert is_alignment_of(rows, sequences)
    assert sorted(align_sequences(sequences[::-1], "dna", method, free_ends=free_ends)) == sorted(rows)


@pytest.mark.parametrize("method", METHODS)
@given(sequences=st.lists(texts("WCLKXBU*", 9), max_size=4))
def test_proteins_keep_their_rare_letters(method, sequences):
    assert is_alignment_of(align_sequences(sequences, "protein", method), sequences)


@pytest.mark.parametrize(
    ("method", "alphabet", "length", "change", "least"),
    [
        ("progressive", "dna", 3000, 0.003, 0.999),
        ("progressive", "dna", 3000, 0.06, 0.97),
        ("consistency", "dna", 300, 0.08, 0.95),
        ("center_star", "dna", 1000, 0.02, 0.98),
        ("progressive", "protein", 200, 0.08, 0.93),
        ("consistency", "protein", 200, 0.08, 0.93),
    ],
)
def test_planted_alignment_is_found_on_any_threads(method, alphabet, length, change, least):
    sequences, sites = family(3, length, change, 1, "ACGT" if alphabet == "dna" else PROTEIN.plain)
    rows = align_sequences(sequences, alphabet, method)
    assert share_right(rows, sites) >= least
    assert align_sequences(sequences, alphabet, method, threads=2) == rows


def test_a_family_too_large_for_all_pairs_is_aligned_in_groups():
    sequences, sites = family(7, 80, 0.03, 2, PROTEIN.plain)
    assert len(set(sequences)) > 100
    rows = align_sequences(sequences, "protein")
    assert is_alignment_of(rows, sequences)
    assert share_right(rows[::5], sites[::5]) > 0.9


def test_a_large_family_rich_in_gaps_is_aligned_by_descent():
    sequences, sites = family(7, 80, 0.08, 2, PROTEIN.plain)
    rows = align_sequences(sequences, "protein")
    assert share_right(rows[::5], sites[::5]) > 0.8
    assert align_sequences(sequences[::-1], "protein", threads=2) == rows[::-1]


def test_one_giant_protein_does_not_change_the_default():
    sequences = [*family(2, 200, 0.2, 1, PROTEIN.plain)[0], random_text(8000, 1, PROTEIN.plain)]
    assert choose_method(sequences, "protein") == "consistency"


def test_consistency_copes_with_odds_beyond_the_range_of_floats():
    sequence = random_text(1200, 3, PROTEIN.plain)
    rows = align_sequences([sequence, sequence[:500] + sequence[800:]], "protein", "consistency")
    assert rows[0] == sequence
    assert all(b in (a, "-") for a, b in zip(*rows))


def test_the_default_goes_by_size_and_distance():
    assert choose_method(family(2, 200, 0.2, 1, PROTEIN.plain)[0], "protein") == "consistency"
    assert choose_method(family(2, 400, 0.15, 1)[0], "dna") == "consistency"
    assert choose_method(family(2, 400, 0.01, 1)[0], "dna") == "progressive"
    assert choose_method(family(2, 8000, 0.15, 1)[0], "dna") == "progressive"


@pytest.mark.parametrize(
    ("method", "count", "length"),
    [
        ("exact", 11, 5),
        ("exact", 3, 9000),
        ("exact", 8, 200),
        ("consistency", 2, 6000),
        ("center_star", 600, 30),
    ],
)
def test_too_large_an_input_is_refused(method, count, length):
    with pytest.raises(TooLarge, match=f"`{method}` cannot align this.*`auto`"):
        align_sequences([random_text(length, seed) for seed in range(count)], "dna", method)


def test_a_real_family_matches_its_structural_alignment(real_data):
    lines = (real_data / "balibase/ref/BB12005.fasta").read_text().split(">")[1:]
    reference = {entry.split()[0]: "".join(entry.split("\n")[1:]) for entry in lines}
    records = read_fasta(real_data / "balibase/in/BB12005.fasta")
    rows = align_sequences([record.sequence.upper() for record in records], "protein")
    letters = [np.array(list(reference[record.name])) for record in records]
    # Only upper-case letters are trusted; each other one gets a site of its own.
    sites = [
        [at if row[at].isupper() else (n, at) for at in np.flatnonzero(np.char.isalpha(row))]
        for n, row in enumerate(letters)
    ]
    assert share_right(rows, sites) > 0.9
