import openpyxl
import pytest

from strandline.errors import InputError
from strandline.formats.hybridization import read_hybridization, read_matrix, write_matrix


def cells(table):
    return {
        (table.clones[clone], table.probes[probe]): mark
        for matrix, mark in ((table.hits, "1"), (table.untested, "?"))
        for clone, row in enumerate(matrix)
        for probe in row
    }


def read(tmp_path, text):
    (path := tmp_path / "table").write_text(text)
    return read_hybridization(path)


HITS = {("007", "a"): "1", ("007", "b 2"): "1", ("NA", "b 2"): "1"}


@pytest.mark.parametrize(
    "text",
    [
        "clone\ta\tb 2\n007\t1\t1\nNA\t0\t1\n",
        ",a,b 2\n007,+,+\nNA,-,+\n",
        "a\tb 2\n007\t1.0\t1.0\nNA\t0.0\t1.0\n",
        "My screen\n\nBAC;a;b 2\n007;x;X\nNA;;x\n",
        "probe,007,NA\na,TRUE,FALSE\nb 2,yes,yes\n",
        "Clone,Probe\n007,a\n007,b 2\nNA,b 2\n007,a\n",
        "marker\tlibrary\na\t007\nb 2\t007\nb 2\tNA\n",
        "007\ta\n007\tb 2\nNA\tb 2\n",
        "probe,clone,hit\na,007,1\nb 2,007,1\na,NA,0\nb 2,NA,1\n",
    ],
)
def test_layouts(tmp_path, text):
    assert cells(read(tmp_path, text)) == HITS


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, "a", "b 2"], ["007", 1, True], ["NA", 0, 1]):
        book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    assert cells(read_hybridization(tmp_path / "table.xlsx")) == HITS


@pytest.mark.parametrize("mark", ["?", "NA", "", "nd"])
def test_untested_cells_survive_writing(tmp_path, mark):
    table = read(tmp_path, f"clone,=a,clone 2\nx,1,{mark}\ny,0,1\n")
    assert cells(table) == {("x", "=a"): "1", ("x", "clone 2"): "?", ("y", "clone 2"): "1"}
    write_matrix(tmp_path / "matrix.tsv", table.clones, table.probes, table.hits, table.untested)
    assert cells(read_matrix(tmp_path / "matrix.tsv")) == cells(table)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table"),
        ("clone,a,b\nx,1,2\n", "line 2: '2' is no result"),
        ("clone,a,a\nx,1,0\n", "'a' is used twice"),
        ("clone,a,b\nx,1,0\nx,0,1\n", "line 3: the name 'x' is used twice"),
        ("1,0,1\n0,1,1\n", "no labels"),
        ("clone,probe,hit\nx,a,1\nx,a,0\n", "line 3: .* another result"),
        ("clone,probe\nx,a\ny,\n", "line 3: the pair lacks a name"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
