"""The fragment lengths of restriction digests, in the layouts that people write."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from strandline.errors import InputError
from strandline.formats.tables import Row, read_rows

_LENGTH = re.compile(r"([-+]?\.?\d[\d.,'\xa0\u202f]*(?:e[-+]?\d+)?) ?(bp|kbp?|mbp?)?", re.IGNORECASE)
_BASES_IN = {"k": 1e3, "m": 1e6}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_UNIT_NOTE = re.compile(r"\s*[(\[](bp|kbp?|mbp?)[)\]]$", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]?(bp|kbp?|mbp?|-|)[)\]]?", re.IGNORECASE)
_LENGTH_HEADING = re.compile(r"length|size", re.IGNORECASE)
_JOINT_NAME = re.compile(r"[+&/]|\b(and|both|double)\b", re.IGNORECASE)
_LAYOUT = "Give a column of lengths for each digest, headed by its name, such as EcoRI, BamHI and EcoRI+BamHI"


@dataclass(frozen=True)
class Digest:
    name: str
    lengths: list[float]


class _Entry(NamedTuple):
    digest: str
    length: str
    line: int


def read_digests(path: Path) -> list[Digest]:
    """One digest, which is partial, or three: by one enzyme, by another, and by both."""
    entries = _entries(path, [_split_text(row) for row in read_rows(path)])
    _refuse_thousands_points(path, entries)
    decimal_comma = any("," in entry.length and not _THOUSANDS.match(entry.length) for entry in entries)
    lengths: dict[str, list[float]] = {}
    for entry in entries:
        name = _UNIT_NOTE.sub("", entry.digest)
        lengths.setdefault(name, []).append(_length(path, entry, decimal_comma))
    digests = [Digest(name, sorted(values)) for name, values in lengths.items()]
    if len(digests) not in (1, 3):
        problem = f"found {len(digests)} digests, but a partial digest is one and a double digest three"
        raise InputError(path, problem, _LAYOUT)
    joint = max(reversed(digests), key=lambda each: (len(each.lengths), bool(_JOINT_NAME.search(each.name))))
    return [*(digest for digest in digests if digest is not joint), joint]


def _refuse_thousands_points(path: Path, entries: list[_Entry]) -> None:
    """Beside 500, `1.500` may well mean 1500. If every length is written so, only the unit is in doubt."""
    dotted = [entry for entry in entries if "." in entry.length]
    grouped = all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", entry.length) for entry in dotted)
    if dotted and grouped and any(re.fullmatch(r"\d{3}", entry.length) for entry in entries):
        problem = f"the point in {dotted[0].length!r} may mark thousands or decimals"
        raise InputError(path, problem, "Write thousands without a point", f"line {dotted[0].line}")


def _split_text(row: Row) -> Row:
    """Sets apart the name and lengths in a line such as `EcoRI: 3, 6, 8` or `EcoRI 3 6 8`."""
    first, *others = row.cells
    name, colon, rest = first.rpartition(":")
    if colon:
        cells = [name.strip(), *_words(rest)]
    elif not others and (start := re.search(r"(?<!\S)\d", first)) and not _LENGTH.fullmatch(first):
        cells = [first[: start.start()].strip(), *_words(first[start.start() :])]
    else:
        cells = [first]
    return Row(row.line, cells + others)


def _words(text: str) -> list[str]:
    return re.findall(r"\S+(?: [km]?bp?\b)?", re.sub(r"[,;] ", " ", text), re.IGNORECASE)


def _entries(path: Path, rows: list[Row]) -> list[_Entry]:
    header = None
    while rows and not any(map(_LENGTH.fullmatch, rows[0].cells)):
        above, *rows = rows
        if not all(map(_UNIT.fullmatch, above.cells)):
            header = above
    names = [next((cell for cell in row.cells if cell and not _LENGTH.match(cell)), "") for row in rows]
    headings = header.cells if header else []
    headed = [place for place, heading in enumerate(headings) if _LENGTH_HEADING.search(heading)]
    # Words after several lanes of lengths are remarks, which must not pass for a digest's name.
    has_remarks = not headed and len(headings) > 3 and rows and rows[0].cells[0] != names[0]
    if all(names) and not has_remarks:
        return [
            _Entry(name, length, row.line)
            for name, row in zip(names, rows)
            for place, cell in enumerate(row.cells)
            if cell != name and (len(headed) != 1 or place >= headed[0])
            for length in _words(cell)
        ]
    width = max(len(row.cells) for row in rows)
    if len(headings) == width:
        return [
            _Entry(name, cell, row.line) for row in rows for name, cell in zip(headings, row.cells) if cell
        ]
    if len(rows) > 1 and width > 1:
        raise InputError(path, "the digests have no names", _LAYOUT)
    return [_Entry("partial", cell, row.line) for row in rows for cell in row.cells if cell]


def _length(path: Path, entry: _Entry, decimal_comma: bool) -> float:
    """A length with a unit is turned into bases; one without stays in the user's own."""
    match = _LENGTH.fullmatch(entry.length)
    digits = (
        re.sub(r"['\xa0\u202f]", "", match[1]).replace(",", "." if decimal_comma else "") if match else ""
    )
    unit = (match[2] or "b")[0].lower() if match else "b"
    try:
        length = float(f"{float(digits) * _BASES_IN.get(unit, 1):.12g}")
    except ValueError:
        length = 0
    if not 0 < length < float("inf"):
        cure = "Write each fragment as one positive number, and a doubled band twice"
        raise InputError(path, f"{entry.length!r} is no length", cure, f"line {entry.line}")
    return length
