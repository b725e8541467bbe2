from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.formats.newick import write_newick
from strandline.formats.sequences import Record, write_fasta
from strandline.formats.stats import write_stats
from strandline.formats.tree_tables import write_branches, write_mutations, write_unknown_gaps
from strandline.formats.vcf import write_vcf
from strandline.phylogeny.changes import KINDS, list_changes
from strandline.phylogeny.history import spelled
from strandline.phylogeny.naming import name_ancestors
from strandline.phylogeny.variants import list_variants
from strandline.verify.tree_files import check
from tests.phylogeny.shapes import evolve, from_nested, history_of, random_tree

ROWS = ["ACGTTA--C", "ATG--A--C", "?TGTTAGGC", "ACGTTA--C", "ACGTTA--C"]


def write_results(folder, history):
    tree, changes, root = history.tree, list_changes(history), spelled(history.rows[-1])
    names = name_ancestors(tree, ["01", "=a b", "c", "d'", "e/f"][: tree.leaf_count])
    write_newick(folder / "tree.nwk", tree, names)
    write_fasta(
        folder / "nodes.fasta", [Record(n, "", row.tobytes().decode()) for n, row in zip(names, history.rows)]
    )
    write_fasta(folder / "root.fasta", [Record("root", "", root)])
    write_unknown_gaps(folder / "missing.tsv", history, names)
    write_mutations(folder / "mutations.tsv", history, names, changes)
    write_branches(
        folder / "branches.tsv", tree, names, np.full(len(tree), np.nan), np.zeros(len(tree)), changes
    )
    write_vcf(folder / "variants.vcf", names[: tree.leaf_count], len(root), list_variants(history))
    counts = Counter(change.kind for change in changes)
    write_stats(folder / "stats.json", alphabet="dna", **{f"{kind}s": counts[kind] for kind in KINDS})


@given(st.integers(0, 10**6), st.integers(1, 5), st.integers(1, 30), st.sampled_from([0, 0.1]))
def test_any_history_is_written_consistently(tmp_path, seed, leaves, columns, unknown_share):
    rng = np.random.default_rng(seed)
    tree = random_tree(leaves, rng, scale=0.2, most_children=3)
    rows = evolve(tree, columns, rng, "ACGT--")
    for leaf in range(leaves):
        rows[leaf] = "".join(
            rng.choice(list("NR?")) if rng.random() < unknown_share else x for x in rows[leaf]
        )
    write_results(tmp_path, history_of(tree, rows))
    assert list(check(tmp_path)) == []


@pytest.mark.parametrize(
    ("name", "honest", "tampered"),
    [
        ("tree.nwk", "node_2", "other"),
        ("tree.nwk", "c:0.1", "c:0.2"),
        ("nodes.fasta", "ATG--A--C", "ATG--A--G"),
        ("nodes.fasta", "ATG--A--C", "ATG--A--CA"),
        ("root.fasta", "ACG", "ACC"),
        ("missing.tsv", "c\t0\t1", "c\t0\t2"),
        ("mutations.tsv", "TT\t-", "TA\t-"),
        ("mutations.tsv", "insertion", "deletion"),
        ("mutations.tsv", "2\ttrue", "1\tfalse"),
        ("mutations.tsv", "c\tnode_1", "c\tnode_2"),
        ("branches.tsv", "1\t1\t0\n", "1\t0\t0\n"),
        ("variants.vcf", "GTT\tG", "GT\tG"),
        ("variants.vcf", "C\tT", "G\tT"),
        ("variants.vcf", "0\t1\t1", "1\t1\t1"),
        ("variants.vcf", "\t01\t", "\t1\t"),
        ("stats.json", '"insertions": 1', '"insertions": 0'),
    ],
)
def test_tampering_is_found_and_the_file_named(tmp_path, name, honest, tampered):
    write_results(tmp_path, history_of(from_nested([[0, 1], 2]), ROWS))
    assert list(check(tmp_path)) == []
    text = (tmp_path / name).read_text()
    assert honest in text
    (tmp_path / name).write_text(text.replace(honest, tampered, 1))
    assert any(name in complaint for complaint in check(tmp_path))
