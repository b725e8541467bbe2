import numpy as np

from strandline.formats.newick import newick_text, read_newick
from strandline.formats.tables import read_table
from strandline.phylogeny.rooting import is_split_off
from strandline.verify.tree_files import check
from tests.phylogeny.shapes import evolve, from_nested

NAMES = ["01", "a/b", "it's", "x_y", "Bär"]


def test_trees_are_inferred_or_kept_and_metadata_reruns_only_the_export(workflow):
    truth = from_nested([[[0, 1], 2], [3, 4]])
    truth.lengths[:] = 0.02
    rows = evolve(truth, 600, np.random.default_rng(1))
    rows[2] = rows[2][:300] + rows[2][312:]
    entries = [f">{name}\n{row}\n" for name, row in zip(NAMES, rows)]
    workflow.write("genomes.fasta", "".join(entries))
    workflow.write("given.nwk", "(01,a/b,'it''s',(x_y,Bär)pair)top;")
    workflow.write("metadata.tsv", "name\thost\n01\tbat\n")
    inferred = {"outgroup": ["x_y", "Bär"], "tree": {"effort": 0}}
    workflow.configure(
        datasets={
            "found": {"sequences": "genomes.fasta", "metadata": "metadata.tsv", **inferred},
            "given": {"sequences": "genomes.fasta", "tree": {"topology": "given.nwk", "effort": 0}},
        }
    )
    workflow.run("tree")

    found, given = (workflow.results / name / "tree" for name in ("found", "given"))
    assert list(check(found)) == list(check(given)) == []
    named = read_newick(found / "tree.nwk")
    assert is_split_off(named.tree, [named.names.index(name) for name in inferred["outgroup"]])
    indels = [row for row in read_table(found / "mutations.tsv") if row["type"] != "substitution"]
    assert [(row["node"], row["type"], row["length"]) for row in indels] == [("it's", "deletion", "12")]

    named = read_newick(given / "tree.nwk")
    named.tree.lengths[:] = 0
    assert newick_text(named.tree, named.names) == "(01:0,a/b:0,'it''s':0,(Bär:0,x_y:0)pair:0)top;"

    workflow.write("metadata.tsv", "name\thost\n01\tbear\n")
    planned = workflow.planned("tree")
    assert planned["export_auspice"] == 1
    assert not {"align_genomes", "infer_tree"} & set(planned)
