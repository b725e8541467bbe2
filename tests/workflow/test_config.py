from pathlib import Path

import pytest
import yaml

from strandline.errors import InputError
from strandline.workflow import sheet
from strandline.workflow.config import load_project, parse_config_file
from strandline.workflow.preflight import check_inputs

READ = "@r\nACGT\n+\nIIII\n"


@pytest.fixture
def load(workflow, monkeypatch):
    monkeypatch.chdir(workflow.folder)
    for name in ("a1.fq", "a2.fq", "b1.fq", "b2.fq"):
        workflow.write(f"in/{name}", READ)
    workflow.write("in/g.fa", ">007\nACGT\n>x\nACGA\n")
    workflow.write("in/t.nwk", "(007,y);")

    def load_datasets(config="datasets: {d: {samples: sheet}}", sheet=""):
        workflow.write("in/sheet", sheet)
        path = workflow.write("in/config.yaml", config)
        parse_config_file(path)
        project = load_project(yaml.safe_load(config), [path])
        check_inputs(project)
        return project.dataset_in

    return load_datasets


def test_the_demo_is_the_default_and_gives_way_to_datasets(load):
    assert list(load("seed: 3")) == ["demo"]
    assert list(load("datasets: {d: {sequences: g.fa}}")) == ["d"]


def test_a_dataset_overrides_the_top_level_which_overrides_the_defaults(load):
    datasets = load(
        "align: {method: progressive, collinear: true}\ntree:\n"
        "datasets: {d: {sequences: g.fa, align: {method: exact}}, e: {sequences: g.fa}}"
    )
    assert [each.settings["align"]["method"] for each in datasets.values()] == ["exact", "progressive"]
    assert datasets["d"].settings["align"]["collinear"] is True
    assert datasets["d"].settings["tree"]["search"] == "likelihood"


def test_paths_are_sought_beside_the_config_and_then_in_the_working_folder(load, workflow):
    workflow.write("g.fa", ">far\nAC\n")
    workflow.write("only.fa", ">here\nAC\n")
    datasets = load("datasets: {d: {sequences: g.fa}, e: {sequences: only.fa}}")
    assert [each.source for each in datasets.values()] == [Path("in/g.fa"), Path("only.fa")]


def test_names_that_look_like_numbers_stay_as_written(load):
    assert load("datasets: {010: {sequences: g.fa, outgroup: 007}}")["010"].outgroup == ("007",)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("sede: 1", "unknown key 'sede'. Write 'seed'"),
        ("datasets: {d: {sequences: g.fa, tree: {serch: upgma}}}", "datasets.d.tree: .* Write 'search'"),
        ("datasets: {d: {sequences: g.fa, search: upgma}}", "Put it in the block of tree"),
        ("tree: {search: UPGMA}", "tree.search: 'UPGMA' is not a choice. Write 'upgma'"),
        ("seed: one", "seed: 'one' is not of type 'integer'"),
        ("datasets: {d: {}}", "names 0 inputs"),
        ("datasets: {d: {sequences: g.fa, fragments: g.fa}}", "names 2 inputs"),
        ("datasets: {d: {sequences: gone.fa}}", "datasets.d.sequences: no such file: gone.fa"),
        ("datasets: {d: {sequences: g.fa, outgroup: '07'}}", "'07' is no sample. Write '007'"),
        ("datasets: {d: {sequences: g.fa, tree: {topology: t.nwk}}}", "t.nwk.*'y'"),
        ("datasets:\n  d: {sequences: g.fa}\n  d: {sequences: g.fa}", "line 3: duplicate key 'd'"),
        ("datasets:\n\td: 1", "line 2: this is not YAML"),
    ],
)
def test_a_faulty_config_gets_its_place_and_cure(load, config, message):
    with pytest.raises(InputError, match=message):
        load(config)


@pytest.mark.parametrize(
    "header", ["sample,reads1,reads2", "Sample ID,FASTQ_1,FASTQ_2", "name,fq1,fq2", "ID,R1,R2"]
)
def test_headers_have_many_spellings_and_rows_are_lanes(load, header):
    rows = "NA,b1.fq,b2.fq,\nNA,a1.fq,a2.fq,Köln\n1e5,a1.fq,,x\n"
    dataset = load(sheet=f"Run 7,,,\nMade by,us,,\n{header},place\n{rows}")["d"]
    single, paired = dataset.samples
    assert (single.name, single.single) == ("1e5", (Path("in/a1.fq"),))
    assert [file.name for file in paired.reads1 + paired.reads2] == ["a1.fq", "b1.fq", "a2.fq", "b2.fq"]
    assert dataset.metadata == {"1e5": {"place": "x"}, "NA": {"place": "Köln"}}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("sample,raeds1\na,a1.fq", "no column names files. Write 'reads1'"),
        ("sample,reads1\na,gone.fq", "line 2, reads1: no such file"),
        ("sample,reads1\na,", "line 2: 'a' has no file"),
        ("sample,reads1\n,a1.fq", "line 2: the sample has no name"),
        ("sample,reads1,reads2\na,,a2.fq", "reads2 but no reads1"),
        ("sample,reads1,reads2\na,a1.fq,a1.fq", "one file twice"),
        ("sample,genome\na,g.fa\na,g.fa", "line 3: duplicate name 'a'"),
        ("sample,genome,reads1\na,g.fa,a1.fq", "finished genome and other files"),
        ("sample,reads1\na,a1.fq\nA,b1.fq", "differ only in case"),
        ("sample,reads1\na,t.nwk", "no known sequence format"),
        ("sample,reads1", "no row under the header"),
    ],
)
def test_a_faulty_sheet_gets_its_place_and_cure(load, rows, message):
    with pytest.raises(InputError, match=message):
        load(sheet=rows)


def test_samples_past_the_limit_are_refused(load, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_SAMPLES", 1)
    with pytest.raises(InputError, match="more than 1 samples"):
        load(sheet="sample,reads1\na,a1.fq\nb,b1.fq")
