from strandline.formats.newick import read_newick
from strandline.formats.sequences import read_records
from strandline.phylogeny.assessment import assess
from strandline.phylogeny.sites import site_patterns
from strandline.treealign.costs import costs_for
from strandline.treealign.leaves import leaves_of
from strandline.treealign.solve import align_tree
from tests.treealign.plain import rows_of


def test_the_ancestors_of_a_phylogeny_grown_in_the_laboratory(real_data):
    folder = real_data / "fluorescent"
    named = read_newick(folder / "true_tree.nwk")
    records = [*read_records(folder / "proteins.fasta"), *read_records(folder / "true_ancestors.fasta")]
    truth = {record.name: record.sequence for record in records}
    leaves = leaves_of([truth[name] for name in named.names[: named.tree.leaf_count]], [], "protein", "gaps")
    tree = assess(named.tree, site_patterns(leaves.cells.T - 1, leaves.alphabet), None, False, 1).tree
    rows = rows_of(align_tree(tree, leaves, costs_for("protein", {})))
    pairs = (zip(row, truth[name], strict=True) for name, row in zip(named.names, rows))
    assert sum(found != true for pair in pairs for found, true in pair) <= 75
