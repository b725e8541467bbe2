import shutil
import subprocess

import numpy as np
import pytest

from strandline.formats.sequences import Record, write_fasta
from strandline.formats.vcf import write_vcf
from strandline.phylogeny.changes import list_changes, times_changed
from strandline.phylogeny.history import spelled
from strandline.phylogeny.variants import NO_CALL, list_variants
from tests.phylogeny.shapes import from_nested, history_of, random_history

PAIR = from_nested([0, 1])


@pytest.mark.parametrize(
    ("parent", "child", "expected"),
    [
        ("ACGT", "ATGA", [(1, 2, "substitution", "C", "T"), (3, 4, "substitution", "T", "A")]),
        ("AC--GTA", "A-----A", [(1, 6, "deletion", "CGT", "")]),
        ("A---T", "AC-GT", [(1, 4, "insertion", "", "CG")]),
        ("AC--T", "A-GGT", [(1, 2, "deletion", "C", ""), (2, 4, "insertion", "", "GG")]),
        ("ACGTA", "A-G-A", [(1, 2, "deletion", "C", ""), (3, 4, "deletion", "T", "")]),
        ("ACGT-A", "??NRNY", []),
        ("A----A", "ACNNGA", [(1, 5, "insertion", "", "CG")]),
        ("A-TT-A", "ACNNGA", [(1, 2, "insertion", "", "C"), (4, 5, "insertion", "", "G")]),
    ],
)
def test_changes_on_one_branch(parent, child, expected):
    changes = list_changes(history_of(PAIR, [child, parent, parent]))
    assert [(c.start, c.end, c.kind, c.old, c.new) for c in changes] == expected


def test_parallel_changes_and_reversals_are_counted_by_site():
    rows = ["AAC--T", "GAC--T", "AACGGA", "ATC--T", "GAC--T", "AAC--T", "AACGGT"]
    changes = list_changes(history_of(from_nested([[0, 1], [2, 3]]), rows))
    assert {(c.start, times) for c, times in zip(changes, times_changed(changes))} == {
        (0, 2),
        (1, 1),
        (3, 3),
        (5, 1),
    }


def test_variants_are_anchored_and_unknown_bases_are_not_called():
    rows = ["AC-GTTA", "ATCG--A", "AN-GTG?", "AG-GTTA", "AC-GTTA"]
    variants = list_variants(history_of(from_nested([0, 1, 2, 3]), rows))
    assert [(v.position, v.alleles, v.calls.tolist()) for v in variants] == [
        (2, ["C", "G", "T"], [0, 2, NO_CALL, 1]),
        (2, ["C", "CC"], [0, 1, NO_CALL, 0]),
        (3, ["GTT", "G"], [0, 1, 0, 0]),
        (5, ["T", "G"], [0, NO_CALL, 1, 0]),
    ]


@pytest.mark.skipif(not shutil.which("bcftools"), reason="bcftools is not installed")
@pytest.mark.parametrize("seed", range(8))
def test_bcftools_rebuilds_every_sample_from_the_root(tmp_path, seed):
    def bcftools(*arguments):
        done = subprocess.run(
            ["bcftools", *arguments], cwd=tmp_path, capture_output=True, text=True, check=True
        )
        return done.stdout

    history, names = random_history(np.random.default_rng(seed)), ["01", "a/b", "it's", "two words", "Bär"]
    root = spelled(history.rows[-1])
    write_fasta(tmp_path / "root.fasta", [Record("root", "", root)])
    write_vcf(tmp_path / "variants.vcf", names, len(root), list_variants(history))
    bcftools("norm", "--check-ref", "e", "--fasta-ref", "root.fasta", "variants.vcf")
    bcftools("view", "-Ob", "-o", "variants.bcf", "variants.vcf")
    bcftools("index", "variants.bcf")
    assert bcftools("query", "--list-samples", "variants.bcf").splitlines() == names
    for name, row in zip(names, history.rows):
        rebuilt = bcftools("consensus", "-f", "root.fasta", "-H", "1", "-s", name, "variants.bcf")
        assert "".join(rebuilt.split()[1:]) == spelled(row)
