import subprocess
import sys

import dendropy
from dendropy.calculate import treecompare

from strandline.formats.sequences import read_fasta
from strandline.sources import PACKAGE
from strandline.strings.encoding import other_strand
from strandline.workflow.dataset import LAST_STAGE
from strandline.workflow.warm_ups import warm_ups_for


def test_the_demo_recovers_every_genome_and_the_tree(workflow):
    printed = workflow.run(cores=2)
    demo = workflow.results / "demo"
    for truth in read_fasta(demo / "simulated/genomes.fasta"):
        (found,) = read_fasta(demo / "map" / truth.name / "genome.fasta")
        assert found.circular and len(found.sequence) == len(truth.sequence)
        assert truth.sequence in found.sequence * 2 or other_strand(truth.sequence) in found.sequence * 2
    assert workflow.stats("demo/map/genome_1")["joins"] > 0
    options = {"schema": "newick", "taxon_namespace": dendropy.TaxonNamespace(), "rooting": "force-rooted"}
    trees = [dendropy.Tree.get(path=demo / stage / "tree.nwk", **options) for stage in ("simulated", "tree")]
    assert treecompare.symmetric_difference(*trees) == 0
    page = (demo / "report.html").read_text()
    assert "6 of 6 genomes came out exactly" in page and "The tree is the true one" in page
    assert "closed: 6 of 6" in printed and "report: results/demo/report.html" in printed
    subprocess.run([sys.executable, "-m", "strandline", "verify", demo], check=True)


def test_every_warm_up_serves_some_kind_of_dataset():
    assert warm_ups_for(set(LAST_STAGE)) == sorted(PACKAGE.rglob("warmup*.py"))
    assert not set(warm_ups_for({"sequences"})) & set(PACKAGE.glob("overlap/*"))
