import re
import shutil

import pytest

from strandline.verify.alignment import check
from tests.multiple.genomes.planted import Nature
from tests.multiple.genomes.stage import awkward_genomes, run_stage


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    return run_stage(tmp_path_factory.mktemp("honest"), awkward_genomes(Nature(1)))


def test_an_honest_result_passes(honest):
    assert list(check(honest)) == []


@pytest.mark.parametrize(
    ("file", "pattern", "replacement", "named"),
    [
        ("alignment.fasta", "ACG", "AGG", "alignment.fasta"),
        ("alignment.fasta", "ACG", "AG", "alignment.fasta"),
        ("alignment.fasta", "A-", "-A", "alignment.fasta"),
        ("blocks.maf", "ACG", "AGG", "blocks.maf"),
        ("blocks.maf", r"s 007 (\d+)", r"s 007 1\1", "blocks.maf"),
        ("blocks.maf", r"s partial .*\n", "", "blocks.maf"),
        ("blocks.tsv", r"\t-\n", r"\t+\n", "blocks.tsv"),
        ("records.tsv", r"\w{64}", "0" * 64, "records.tsv"),
        ("missing.tsv", "partial", "007", "missing.tsv"),
        ("orders.tsv", r"(inverted.*\t.*?)-?(\d) (-?\d)", r"\1\3 \2", "reversals.tsv"),
        ("reversals.tsv", r"\d+\.\.\d+", "", "reversals.tsv"),
        ("distances.tsv", r"\t0\.0", r"\t0.1", "distances.tsv"),
        ("certificate.json", r"(\d+)(\n  \])", r"1\1\2", "certificate.json"),
        ("stats.json", '"value": ', '"value": 1', "stats.json"),
        ("stats.json", '"lower_bound": ', '"lower_bound": 1', "certificate.json"),
        ("stats.json", '"stranger"', '"someone"', "stats.json"),
    ],
)
def test_tampering_is_found(honest, tmp_path, file, pattern, replacement, named):
    folder = shutil.copytree(honest, tmp_path / "align")
    (folder / file).write_text(re.sub(pattern, replacement, (folder / file).read_text(), count=1))
    assert any(named in fault for fault in check(folder))


def test_rows_must_be_the_genomes_of_the_map(honest, tmp_path):
    folder = shutil.copytree(honest, tmp_path / "align")
    (tmp_path / "map/007").mkdir(parents=True)
    (tmp_path / "map/007/genome.fasta").write_text(">r0\nACGT\n")
    assert ["genome.fasta" in fault for fault in check(folder)] == [True]
