"""Tables as people save them, and the plain TSV that we write."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from strandline.errors import InputError
from strandline.formats.compression import byte_blocks
from strandline.formats.text import read_text

_DELIMITERS = "\t,;|"
_LINES_TO_SNIFF = 200
_SIGNS_AND_NUMBERS = re.compile(r"[-+]+|[-+]?[\d.]+(e[-+]?\d+)?( [-+]?\d+)*")
_FORMULA = re.compile(r"'*\s*[=+@-]")
_NEEDS_QUOTES = re.compile(r'^"|[\t\r\n]')
_INVISIBLE = " \t\r\n\xa0\u200b\u200e\u200f\u2060\u3000"

csv.field_size_limit(2**31 - 1)  # an indel's cell can hold a whole plasmid


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


def read_rows(path: Path) -> list[Row]:
    """A user's TSV, CSV or xlsx as trimmed text, less its blank rows, comments, title and margins."""
    start = next(byte_blocks(path, 4), b"")
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(path, "old .xls workbooks are not read", "Save it as .xlsx, CSV or TSV")
    rows = _workbook_rows(path) if start == b"PK\3\4" else _text_rows(path)
    rows = [Row(row.line, [cell.strip(_INVISIBLE) for cell in row.cells]) for row in rows]
    return _without_margins(_without_notes([row for row in rows if any(row.cells)]))


def write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """TSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("\t".join(map(_cell, header)) + "\n")
        file.writelines("\t".join(map(_cell, row)) + "\n" for row in rows)


def read_table(path: Path) -> list[dict[str, str]]:
    """What `write_table` wrote."""
    rows = read_cells(path)
    return [dict(zip(rows[0], row)) for row in rows[1:]]


def read_cells(path: Path, most: int | None = None) -> list[list[str]]:
    """What `write_table` wrote, with the header as the first of at `most` so many rows."""
    with path.open(encoding="utf-8", newline="") as file:
        return [[_unguarded(cell) for cell in row] for row in islice(csv.reader(file, delimiter="\t"), most)]


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if _FORMULA.match(value) and not _SIGNS_AND_NUMBERS.fullmatch(value):
        value = "'" + value
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _text_rows(path: Path) -> list[Row]:
    text = read_text(path)
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text)
    if delimiter == " ":
        return [Row(number, line.split()) for number, line in enumerate(text.split("\n"), start=1)]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    try:
        rows.extend(Row(reader.line_num, cells) for cells in reader)
    except csv.Error as error:
        if delimiter == "\t":  # TSV is often written with no quoting at all
            return [Row(number, line.split("\t")) for number, line in enumerate(text.split("\n"), start=1)]
        place = f"line {rows[-1].line + 1 if rows else 1}"
        raise InputError(path, "a quoted cell is not closed", "Close or remove the quote", place) from error
    return rows


def _delimiter(text: str) -> str:
    """The mark found on the most lines outside quotes; on a tie, the one that gives even rows."""
    unquoted = re.sub(r'"[^"\n]*"', "x", text[:1_000_000])
    lines = [line for line in unquoted.split("\n") if line.strip() and line[0] != "#"][:_LINES_TO_SNIFF]

    def merit(mark: str) -> tuple[int, bool, int]:
        counts = Counter(line.count(mark) for line in lines if mark in line)
        return counts.total(), mark == "\t", max(counts.values(), default=0)

    best = max(_DELIMITERS, key=merit)
    if merit(best)[0]:
        return best
    return " " if len({len(line.split()) for line in lines}) == 1 else "\t"


def _workbook_rows(path: Path) -> list[Row]:
    """The first visible sheet that holds a table."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
        sheets = []
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs record a wrong size
            if sheet.sheet_state == "visible":
                sheets.append([[_as_shown(cell) for cell in row] for row in sheet.iter_rows()])
    except Exception as error:  # from the zip, XML and workbook layers alike
        raise InputError(path, f"this is not a whole xlsx workbook ({error})", "Save it again") from error
    tables = (sheet for sheet in sheets if any(sum(map(bool, row)) > 1 for row in sheet))
    table = next(tables, sheets[0] if sheets else [])
    return [Row(number, cells) for number, cells in enumerate(table, start=1)]


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value).removesuffix(" 00:00:00")


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _without_notes(rows: list[Row]) -> list[Row]:
    """Drops comments and the title. A `#header` as wide as the table loses only its mark."""
    table = [row for row in rows if not row.cells[0].startswith("#")]
    if table and (above := rows[: rows.index(table[0])]):
        first, *others = above[-1].cells
        if re.match(r"#\w", first) and _filled(above[-1]) >= max(2, *map(_filled, table)):
            table.insert(0, Row(above[-1].line, [first[1:], *others]))
    start = next((index for index, row in enumerate(table) if _filled(row) > 1), 0)
    return table[start:]


def _without_margins(rows: list[Row]) -> list[Row]:
    """Drops empty columns on either side, and pads the rows to one width."""
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    start, end = min(used, default=0), max(used, default=-1) + 1
    return [Row(row.line, (row.cells + [""] * (end - len(row.cells)))[start:end]) for row in rows]
