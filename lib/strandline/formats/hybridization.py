"""Tables of clones and probes: as people bring them, and as `matrix.tsv` and `order.txt`."""

import re
from collections import Counter, UserString
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from strandline.errors import InputError
from strandline.formats.tables import Row, read_rows, read_table, write_table
from strandline.mapping.matrix import BinaryMatrix

_MISS, _HIT, _UNTESTED, _BLANK = range(4)
_WORDS = {
    _MISS: "0 - \u2212 \u2013 n no f false neg negative",
    _HIT: "1 + x y yes t true pos positive",
    _UNTESTED: "? . na n/a #n/a nan nd nt untested",
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()} | {"": _BLANK}
_CLONE_HEADING = re.compile(r"(clone|bac|yac|cosmid|fosmid)s?([ _.-]?(id|name))?", re.IGNORECASE)
_PROBE_HEADING = re.compile(r"(probe|marker|sts)s?([ _.-]?(id|name))?", re.IGNORECASE)


@dataclass(frozen=True)
class Hybridization:
    """Rows are clones and columns are probes. A cell in neither matrix was tested and is negative."""

    clones: list[str]
    probes: list[str]
    hits: BinaryMatrix
    untested: BinaryMatrix


def read_hybridization(path: Path) -> Hybridization:
    """A labelled matrix, or a list of clone-probe pairs."""
    rows = read_rows(path)
    if len(rows) < 2 or len(rows[0].cells) < 2:
        cure = "Give a header of probes and a row for each clone, or two columns, `clone` and `probe`"
        raise InputError(path, "this is no table of clones and probes", cure)
    header = rows[0].cells
    clone, probe = _column_headed(header, _CLONE_HEADING), _column_headed(header, _PROBE_HEADING)
    if clone is not None and probe is not None:
        return _from_pairs(path, rows[1:], clone, probe, _result_column(path, rows[0], (clone, probe)))
    second = {_meaning(row.cells[1]) for row in rows[1:]}
    if len(header) == 2 and None in second:
        is_headed, is_swapped = (clone, probe) != (None, None), clone == 1 or probe == 0
        return _from_pairs(path, rows[is_headed:], int(is_swapped), int(not is_swapped), None)
    return _from_matrix(path, rows)


def write_matrix(
    path: Path,
    clones: Sequence[str],
    probes: Sequence[str],
    hits: BinaryMatrix,
    untested: BinaryMatrix | None = None,
) -> None:
    """Cells are 1, 0, or empty where untested."""

    def cells(clone: int) -> list[UserString]:
        row = np.full((len(probes), 2), list(b"0\t"), np.uint8)
        row[hits[clone], 0] = ord("1")
        if untested is not None:
            row[untested[clone], 0] = ord("?")
        # What is not a str is written as it is, which spares guarding millions of digits one by one.
        return [UserString(row.tobytes()[:-1].replace(b"?", b"").decode())] if probes else []

    corner = "clone"
    while corner in probes:
        corner += "_"
    write_table(path, [corner, *probes], ([name, *cells(clone)] for clone, name in enumerate(clones)))


def read_matrix(path: Path) -> Hybridization:
    """What `write_matrix` wrote, if it had a clone."""
    rows = read_table(path)
    corner, *probes = rows[0] if rows else [""]
    cells = np.array([list(row.values())[1:] for row in rows], str).reshape(len(rows), len(probes))
    hits, untested = BinaryMatrix.of_dense(cells == "1"), BinaryMatrix.of_dense(cells == "")
    return Hybridization([row[corner] for row in rows], probes, hits, untested)


def write_order(path: Path, names: Iterable[str]) -> None:
    path.write_text("".join(f"{name}\n" for name in names), encoding="utf-8")


def read_order(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").split("\n")[:-1]


def _from_matrix(path: Path, rows: list[Row]) -> Hybridization:
    header, *body = rows
    corner, *across = header.cells
    if corner and not across[-1]:  # R leaves out the corner cell
        corner, across = "", header.cells[:-1]
    if set(header.cells) <= {"0", "1"} and len(across) > 1:
        cure = "Put the probes' names in the first row and the clones' in the first column"
        raise InputError(path, "the matrix has no labels", cure, f"line {header.line}")
    across = _labels(path, across, [header.line] * len(across))
    down = _labels(path, [row.cells[0] for row in body], [row.line for row in body])
    cells = np.array([_meanings(path, row, row.cells[1:]) for row in body], np.uint8)
    if _PROBE_HEADING.fullmatch(corner):
        down, across, cells = across, down, cells.T
    # A table that never writes a negative leaves its negatives blank.
    cells[cells == _BLANK] = _UNTESTED if (cells == _MISS).any() else _MISS
    hits, untested = BinaryMatrix.of_dense(cells == _HIT), BinaryMatrix.of_dense(cells == _UNTESTED)
    return Hybridization(down, across, hits, untested)


def _from_pairs(path: Path, rows: list[Row], clone: int, probe: int, result: int | None) -> Hybridization:
    clones: dict[str, int] = {}
    probes: dict[str, int] = {}
    results: dict[tuple[int, int], int] = {}
    for row in rows:
        names = _one_line(row.cells[clone]), _one_line(row.cells[probe])
        if not all(names):
            raise InputError(path, "the pair lacks a name", "Name its clone and probe", f"line {row.line}")
        cell = clones.setdefault(names[0], len(clones)), probes.setdefault(names[1], len(probes))
        meaning = _HIT if result is None else min(_meanings(path, row, [row.cells[result]])[0], _UNTESTED)
        if results.setdefault(cell, meaning) != meaning:
            problem = f"clone {names[0]!r} and probe {names[1]!r} were given another result above"
            raise InputError(path, problem, "Keep one of the two", f"line {row.line}")

    def matrix(wanted: int) -> BinaryMatrix:
        cells = np.array(sorted(cell for cell, meaning in results.items() if meaning == wanted), np.int64)
        return BinaryMatrix.of_cells(len(clones), len(probes), *cells.reshape(-1, 2).T)

    return Hybridization(list(clones), list(probes), matrix(_HIT), matrix(_UNTESTED))


def _column_headed(header: list[str], heading: re.Pattern[str]) -> int | None:
    return next((column for column, cell in enumerate(header) if heading.fullmatch(cell)), None)


def _result_column(path: Path, header: Row, names: tuple[int, int]) -> int | None:
    others = [column for column in range(len(header.cells)) if column not in names]
    if len(others) > 1:
        cure = "Keep `clone`, `probe` and at most one column of results"
        raise InputError(path, "the list of pairs has too many columns", cure, f"line {header.line}")
    return others[0] if others else None


def _labels(path: Path, cells: list[str], lines: list[int]) -> list[str]:
    labels = [_one_line(cell) for cell in cells]
    seen: Counter[str] = Counter()
    for label, line in zip(labels, lines):
        seen[label] += 1
        if not label or seen[label] > 1:
            problem = f"the name {label!r} is used twice" if label else "a row or column has no name"
            cure = "Give each its own name, or head a list of pairs with `clone` and `probe`"
            raise InputError(path, problem, cure, f"line {line}")
    return labels


def _one_line(name: str) -> str:
    return re.sub(r"\s*[\t\r\n]\s*", " ", name)


def _meaning(cell: str) -> int | None:
    return _MEANING.get(re.sub(r"(?<=\d)([.,]0+)?(e\+?0+)?$", "", cell.lower()))


def _meanings(path: Path, row: Row, cells: list[str]) -> list[int]:
    meanings: dict[str, int] = {}
    for cell in dict.fromkeys(cells):
        if (meaning := _meaning(cell)) is None:
            cure = "Write 1 for a hit, 0 for none, and ? where it was not tested"
            raise InputError(path, f"{cell!r} is no result", cure, f"line {row.line}")
        meanings[cell] = meaning
    return [meanings[cell] for cell in cells]
