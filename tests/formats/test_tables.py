import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.errors import InputError
from strandline.formats.names import folder, token, untoken
from strandline.formats.tables import read_rows, read_table, write_table
from tests.formats.saved_as import SAVED_AS

CELLS = [["sample", "place"], ["007", "Köln, Nord"], ["NA", ""], ["1e5", "x"], ["Bär 2", "y"]]
TSV = "".join("\t".join(row) + "\n" for row in CELLS)
TEXT = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"))


def cells(path):
    return [row.cells for row in read_rows(path)]


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(saved, way):
    assert cells(saved(SAVED_AS[way](TSV))) == CELLS


@pytest.mark.parametrize(
    "typed",
    [
        TSV.replace("\t", ";"),
        "sep=;\n" + TSV.replace("\t", ";"),
        "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in CELLS),
        "My samples, 2024\n\t\n# a note\tand more\n" + TSV + "#old\tz\n\t\n",
        "#" + TSV,
        "".join(f"\t{line}\t\t\n" for line in TSV.splitlines()),
    ],
)
def test_delimiters_titles_comments_and_margins_do_not_matter(saved, typed):
    assert cells(saved(typed)) == CELLS


def test_a_workbook_reads_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Title"], [], *CELLS]:
        book.active.append(row)
    book.active["A4"], book.active["A4"].number_format = 7, "000"
    book.save(tmp_path / "table")
    assert cells(tmp_path / "table") == CELLS


def test_an_open_quote_is_refused(saved):
    with pytest.raises(InputError, match="line 2: a quoted cell is not closed"):
        read_rows(saved('a,b\n"c,d\ne,f\n'))


def test_formulas_are_disarmed_and_numbers_are_not(tmp_path):
    write_table(tmp_path / "out", ["x"], [["=1+1"], ["@SUM(A1)"], ["-cmd|x"], ["-1.5"], ["-"], ["-2 1"]])
    lines = (tmp_path / "out").read_text().splitlines()
    assert lines[1:] == ["'=1+1", "'@SUM(A1)", "'-cmd|x", "-1.5", "-", "-2 1"]


@given(TEXT | st.text("'=-\"\t 1"))
def test_any_text_survives_our_own_tables(tmp_path, text):
    write_table(tmp_path / "out", ["x", "y"], [[text, True]])
    assert read_table(tmp_path / "out") == [{"x": text, "y": "true"}]


@given(TEXT | st.text("./$()% "))
def test_escaped_names_are_harmless_and_reversible(name):
    assert untoken(folder(name).replace("@", "%")) == untoken(token(name)) == name
    assert not set(folder(name)) & set("%/$`'\";&|(){}\n") and not folder(name).startswith((".", "-"))
    assert len(token(name).split()) <= 1
