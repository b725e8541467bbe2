import re
import shutil

import pytest

from strandline.formats.read_store import write_reads
from strandline.formats.scaffolds import write_map
from strandline.formats.sequences import Record, read_fasta, write_fasta
from strandline.formats.stats import read_json, write_json
from strandline.mapping.scaffolding.evidence import Evidence
from strandline.mapping.scaffolding.solve import map_contigs
from strandline.strings.encoding import other_strand
from strandline.verify.scaffolds import check
from tests.mapping.scaffolding.planted import bases, draft, relative, short_reads

FILES = "genome.fasta components.fasta joins.tsv matrix.tsv order.txt clones.tsv certificate.json stats.json"
FILE_OF = {name.partition(".")[0]: name for name in FILES.split()} | {"agp": "genome.agp"}


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    """A circle with an overlap, a fill and a redundant contig; a gap from a relative; a lone contig."""
    root = tmp_path_factory.mktemp("dataset")
    a, b, c, d, lone = bases(2500, 2000, 1800, 1500, 900)
    assembly = draft(a + b[:40], other_strand(b[:-150]), b[-120:-30], c, d[200:], lone)
    reads = short_reads(a + b)
    found = map_contigs(assembly, Evidence(reads, [relative(c + d, b + other_strand(a), circular=False)]))
    for stage in ("map", "overlap", "superstring"):
        (root / stage / "s").mkdir(parents=True)
    write_reads(root / "overlap/s/reads.npz", reads)
    write_fasta(
        root / "superstring/s/contigs.fasta",
        [Record(each.name, "", each.sequence) for each in assembly.contigs],
    )
    write_map(lambda name: root / "map/s" / FILE_OF[name], assembly, found)
    return root


@pytest.fixture
def folder(dataset, tmp_path):
    return shutil.copytree(dataset, tmp_path / "copy") / "map/s"


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(), count=1, flags=re.MULTILINE)
    assert count
    path.write_text(text)


def test_an_untouched_map_passes(folder):
    stats = read_json(folder / "stats.json")
    assert stats["joins_by_fill"] == {"overlap": 1, "short_reads": 1, "none": 1}
    assert (stats["circular"], stats["redundant_contigs"], stats["joins_on_relatives_alone"]) == (1, 1, 1)
    assert list(check(folder)) == []


@pytest.mark.parametrize(
    "name, pattern, replacement",
    [
        ("genome.fasta", "^AC", "CA"),
        ("genome.fasta", "circular=false", "circular=true"),
        ("components.fasta", "^AC", "CA"),
        ("genome.agp", r"\+$", "-"),
        ("genome.agp", r"\t2\t", "\t3\t"),
        ("order.txt", r"\A(.*\n)((?:.*\n){5})", r"\2\1"),
        ("order.txt", r"\A.*\n", ""),
        ("matrix.tsv", r"\t0$", "\t1"),
        ("joins.tsv", "true$", "false"),
        ("joins.tsv", r"\t\+\t", "\t-\t"),
        ("stats.json", r'"lower_bound": ', '"lower_bound": 1'),
        ("stats.json", r'"value": ', '"value": 1'),
        ("certificate.json", '"contig:1"', '"contig:5"'),
    ],
)
def test_tampering_is_found(folder, name, pattern, replacement):
    edit(folder / name, pattern, replacement)
    faults = list(check(folder))
    assert any(name in fault or "stats.json" in fault for fault in faults)


def test_a_lost_contig_is_found(folder):
    write_json(folder / "certificate.json", read_json(folder / "certificate.json") | {"redundant": []})
    assert list(check(folder)) == ["genome.agp loses bases of the contig c2"]


def test_borrowed_bases_are_found(folder):
    fill = read_fasta(folder / "components.fasta")[-1]
    (borrowed,) = bases(len(fill.sequence), seed=9)
    for path in (folder / "components.fasta", folder / "genome.fasta"):
        records = read_fasta(path)
        write_fasta(
            path,
            [Record(r.name, r.description, r.sequence.replace(fill.sequence, borrowed)) for r in records],
        )
    assert "fill_1 of components.fasta is not in the sample's reads" in list(check(folder))
