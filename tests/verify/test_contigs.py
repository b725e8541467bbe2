import shutil

import gfapy
import pytest

from strandline.verify.contigs import check
from tests.overlap.sequencing import changed, dna, fastq, pairs
from tests.workflow.runner import Workflow


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Two lanes: a genome with a repeat too long to cross, and a plasmid with a minor allele."""
    workflow = Workflow(tmp_path_factory.mktemp("contigs"))
    repeat, plasmid = dna(600, 1), dna(1200, 2)
    reads = pairs(dna(1500, 3) + repeat + dna(1300, 4) + repeat, 50)
    workflow.write("a1.fq", fastq(reads[::2]))
    workflow.write("a2.fq", fastq(reads[1::2]))
    workflow.write("b.fq", fastq(pairs(plasmid, 70) + pairs(changed(plasmid, 600), 30, seed=1)))
    workflow.write("samples.tsv", "sample\treads1\treads2\ns\ta1.fq\ta2.fq\ns\tb.fq\t\n")
    workflow.configure(datasets={"d": {"samples": "samples.tsv"}})
    workflow.run("superstring")
    return workflow.results / "d"


def test_the_results_hold_and_open_in_gfapy(results):
    assert list(check(results / "superstring/s")) == []
    contigs = gfapy.Gfa.from_file(str(results / "superstring/s/contigs.gfa"))
    assert (len(contigs.segments), len(contigs.edges)) == (4, 5)
    assert gfapy.Gfa.from_file(str(results / "overlap/s/graph.gfa")).segments


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("contigs.fasta", "length=", "length=1"),
        ("contigs.fasta", "depth=", "depth=1"),
        ("contigs.fasta", "circular=true", "circular=false"),
        ("contigs.fasta", "ACG", "ATG"),
        ("contigs.gfa", "\t0M", "\t7M"),
        ("contigs.gfa", "\t+\tcontig_4", "\t-\tcontig_4"),
        ("depth.tsv", "contig_2\t0\t", "contig_2\t1\t"),
        ("minor_alleles.tsv", "contig_3", "contig_9"),
        ("stats.json", '"value": ', '"value": 1'),
        ("stats.json", '"lower_bound": null', '"lower_bound": 5'),
    ],
)
def test_tampering_is_named(results, tmp_path, name, old, new):
    folder = shutil.copytree(results / "superstring/s", tmp_path / "s")
    text = (folder / name).read_text()
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1))
    assert any(name in fault for fault in check(folder))
