import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.formats.newick import write_newick
from strandline.formats.sequences import Record, write_fasta
from strandline.formats.stats import read_json, write_json, write_stats
from strandline.formats.tables import write_table
from strandline.formats.tree_tables import write_unknown_gaps
from strandline.phylogeny.history import History
from strandline.treealign import proof
from strandline.treealign.leaves import leaves_of
from strandline.treealign.solve import align_tree
from strandline.verify.tree_cost import check
from tests.phylogeny.shapes import evolve, from_nested, random_tree
from tests.treealign.plain import AFFINE, COSTS, evolved

TREE = from_nested([[0, 1], [2, 3]])
ROWS = [
    "AAGTCCGATTACAGGCTTAACCGGTTAGCA",
    "CCGTCCGATTACA---TTAACCGGTTAGCA",
    "GGGTCCGATTACAGGCTTAACCGGTNNGCA",
    "GGGTCCGATAACAGGCTTAACCGGTTAG--",
]


def write_results(root, tree, rows, costs, missing=(), method="direct", ends="unknown"):
    folder, names = root / "tree", [f"n{node}" for node in range(len(tree))]
    for stage in ("align", "tree"):
        (root / stage).mkdir(exist_ok=True)
    write_fasta(root / "align" / "alignment.fasta", [Record(name, "", row) for name, row in zip(names, rows)])
    write_table(
        root / "align" / "missing.tsv",
        ["sample", "start", "end"],
        [[names[leaf], *rest] for leaf, *rest in missing],
    )
    aligned = align_tree(tree, leaves_of(rows, missing, "dna", ends), costs, method, effort=0)
    proven = proof.prove(aligned, costs, names, any_topology=True)
    write_newick(folder / "tree.nwk", tree, names)
    write_fasta(
        folder / "nodes.fasta",
        [Record(name, "", row.tobytes().decode()) for name, row in zip(names, aligned.rows)],
    )
    write_unknown_gaps(
        folder / "missing.tsv", History(tree, aligned.rows, aligned.unknown, costs.alphabet), names
    )
    write_json(folder / "certificate.json", proven.certificate)
    write_stats(
        folder / "stats.json",
        value=aligned.cost,
        lower_bound=proven.lower_bound,
        topology_bound=proven.topology_bound,
        bound_holds_for="every topology",
        proven_optimal=False,
        alphabet="dna",
        method=method,
        ends=ends,
    )
    return folder


@settings(max_examples=60)
@given(st.integers(0, 999), st.integers(1, 6), st.sampled_from(COSTS), st.sampled_from(["direct", "lifted"]))
def test_honest_results_pass(tmp_path, seed, count, costs, method):
    rng = np.random.default_rng(seed)
    tree = random_tree(count, rng, scale=0.3, most_children=3)
    rows = ["A" + row for row in evolve(tree, 30, rng, "AACCGGTT---NR")[:count]]
    folder = write_results(tmp_path, tree, rows, costs, [(0, 9, 20)], method, rng.choice(["gaps", "unknown"]))
    assert list(check(folder)) == []


def test_blocks_that_ancestors_lack_and_bounds_by_words_pass(tmp_path, monkeypatch):
    monkeypatch.setattr(proof, "_PAIR_CELLS", 0)
    monkeypatch.setattr(proof, "_PAIR_CELLS_PER_LETTER", 0)
    tree = from_nested([[[0, 1], 2], [3, 4]])
    rows = evolved(tree, 9000, np.random.default_rng(1), changes=90, indels=0)[:5]
    rows[2:] = [row[:500] + "-" * 1100 + row[1600:] for row in rows[2:]]
    folder = write_results(tmp_path, tree, rows, AFFINE, [(leaf, 500, 1600) for leaf in (2, 3, 4)])
    assert "n8\t500\t1600" in (folder / "missing.tsv").read_text()
    assert list(check(folder)) == []
    certificate = read_json(folder / "certificate.json")
    next(group for group in certificate["this_topology"] if group["by"] == "words")["cost"] += 1
    write_json(folder / "certificate.json", certificate)
    assert "overstates" in " ".join(check(folder))


@pytest.mark.parametrize(
    ("name", "honest", "tampered", "complaint"),
    [
        ("nodes.fasta", "CCGTCCG", "CCGTCCC", "not the sequence"),
        ("nodes.fasta", ">n6\n", ">n7\n", "row for each node"),
        ("nodes.fasta", ">n5\nG", ">n5\nT", "cost"),
        ("nodes.fasta", ">n5\nG", ">n5\nR", "ambiguous"),
        ("tree.nwk", "n1:0.1)n4:0.1,(n2", "n2:0.1)n4:0.1,(n1", "stats.json"),
        ("missing.tsv", "n3\t", "n1\t13\t16\nn3\t", "knows to be absent"),
        ("../align/alignment.fasta", ">n0", ">other", "same samples"),
        ("stats.json", '"value": 1', '"value": ', "cost"),
        ("stats.json", '"lower_bound": ', '"lower_bound": 1', "lower_bound"),
        ("stats.json", '"topology_bound": ', '"topology_bound": 1', "topology_bound"),
        ("stats.json", '"proven_optimal": false', '"proven_optimal": true', "optimal"),
        ("certificate.json", '"gap_open": 2', '"gap_open": 3', "cost"),
        ("certificate.json", '"n1"', '"n4"', "not two or three"),
    ],
)
def test_tampering_is_named(tmp_path, name, honest, tampered, complaint):
    folder = write_results(tmp_path, TREE, ROWS, AFFINE)
    text = (folder / name).read_text()
    assert honest in text
    (folder / name).write_text(text.replace(honest, tampered, 1))
    assert complaint in " ".join(check(folder))


def test_each_number_of_a_certificate_is_checked(tmp_path):
    folder = write_results(tmp_path, TREE, ROWS, COSTS[0])
    honest = read_json(folder / "certificate.json")
    assert any(len(group["leaves"]) == 3 for group in honest["this_topology"])
    places = [("this_topology", index, "cost") for index in range(len(honest["this_topology"]))]
    for part, *path in [*places, *(("every_topology", "pairs", index, 3) for index in range(6))]:
        item = honest[part]
        for step in path[:-1]:
            item = item[step]
        item[path[-1]] += 1
        write_json(folder / "certificate.json", honest)
        assert "overstates" in " ".join(check(folder))
        item[path[-1]] -= 1


def test_weights_that_overload_a_branch_prove_no_more(tmp_path):
    folder = write_results(tmp_path, TREE, ROWS, AFFINE)
    certificate, stats = read_json(folder / "certificate.json"), read_json(folder / "stats.json")
    certificate["this_topology"] *= 2
    write_json(folder / "certificate.json", certificate)
    write_json(folder / "stats.json", stats | {"topology_bound": stats["topology_bound"] + 1})
    assert "does not follow" in " ".join(check(folder))
