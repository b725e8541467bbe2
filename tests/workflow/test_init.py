import random

import pytest
import yaml

from strandline.workflow.command import main
from strandline.workflow.config import load_project

SHORT = "@r\nACGT\n+\nIIII\n"
LONG = f"@r\n{'ACGT' * 500}\n+\n{'I' * 2000}\n"
GENOME = "".join(random.Random(1).choices("ACGT", k=600))


@pytest.fixture
def init(workflow, monkeypatch):
    monkeypatch.chdir(workflow.folder)

    def datasets_for(files):
        for name, content in files.items():
            workflow.write(f"my reads/{name}", content)
        assert main(["init", "my reads"]) == 0
        config = workflow.folder / "config.yaml"
        return load_project(yaml.safe_load(config.read_text()), [config]).dataset_in

    return datasets_for


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        ("x_R1.fastq.gz", "x_R2.fastq.gz", "x"),
        ("x_1_S12_L001_R1_001.fastq", "x_1_S12_L001_R2_001.fastq", "x_1"),
        ("x_S3_R1_001.fq", "x_S3_R2_001.fq", "x"),
        ("SRR7_1.fq", "SRR7_2.fq", "SRR7"),
        ("plot_2.1.fq", "plot_2.2.fq", "plot_2"),
        ("x_R1_val_1.fq", "x_R2_val_2.fq", "x"),
        ("x_F.fq", "x_R.fq", "x"),
        ("Bär 2/R1.fq", "Bär 2/R2.fq", "Bär 2"),
    ],
)
def test_mates_are_paired_under_the_usual_schemes(init, first, second, name):
    (sample,) = init({first: SHORT, second: SHORT})["my reads"].samples
    assert sample.name == name
    assert [str(file) for file in sample.reads1 + sample.reads2] == [
        f"my reads/{first}",
        f"my reads/{second}",
    ]


def test_lanes_barcodes_drafts_and_genomes_are_told_apart(init, capsys):
    files = {f"x_S1_L00{lane}_{read}_001.fq": SHORT for lane in (1, 2) for read in ("R1", "R2", "I1")}
    files |= {
        f"fastq_pass/{folder}/run_{part}.fq": LONG
        for folder in ("barcode01", "unclassified")
        for part in (0, 1)
    }
    files |= {"x_nanopore.fq": LONG, "ref.fa": f">chr\n{GENOME}\n", "notes.txt": "hello"}
    files |= {"draft.fa": f">NODE_1\n{GENOME[:300]}\n>NODE_2\n{GENOME[300:]}\n"}
    files |= {"strains.fa": f">a\n{GENOME}\n>b\n{GENOME[5:]}\n"}
    datasets = init(files)
    found = {
        each.name: (len(each.reads2), len(each.long_reads), len(each.contigs), len(each.genome))
        for each in datasets["my reads"].samples
    }
    assert found == {"x": (2, 1, 0, 0), "barcode01": (0, 2, 0, 0), "draft": (0, 0, 1, 0), "ref": (0, 0, 0, 1)}
    assert datasets["strains"].kind == "sequences"
    said = capsys.readouterr().out
    assert "paired reads (2 lanes)" in said and "notes.txt: left out" in said


def test_nothing_is_overwritten(workflow, monkeypatch, capsys):
    monkeypatch.chdir(workflow.folder)
    workflow.write("reads/a.fq", SHORT)
    sheet = workflow.write("samples.tsv", "mine")
    assert main(["init", "reads"]) == 1
    assert "samples.tsv: already exists" in capsys.readouterr().err
    assert sheet.read_text() == "mine" and not (workflow.folder / "config.yaml").exists()
