"""AGP 2.1: how each scaffold is built from components and gaps."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from strandline.errors import InputError
from strandline.formats.names import token, untoken

_COLUMNS = 9


class Component(NamedTuple):
    """Bases `start:end` of a named sequence, counted from 0."""

    name: str
    start: int
    end: int
    reverse: bool

    @property
    def length(self) -> int:
        return self.end - self.start


class Spacer(NamedTuple):
    """A gap within a scaffold. `evidence` holds the format's own terms, such as `paired-ends`."""

    length: int
    estimated: bool
    evidence: tuple[str, ...]


Line = Component | Spacer


def write_agp(path: Path, objects: Mapping[str, Sequence[Line]]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as out:
        out.write("##agp-version\t2.1\n")
        for name, lines in objects.items():
            position = 0
            for number, line in enumerate(lines, 1):
                print(
                    token(name),
                    position + 1,
                    position + line.length,
                    number,
                    *_cells(line),
                    sep="\t",
                    file=out,
                )
                position += line.length


def read_agp(path: Path) -> dict[str, list[Line]]:
    """Each object's lines. They must be numbered in order and tile the object."""
    objects: dict[str, list[Line]] = {}
    reached: dict[str, int] = {}
    for number, text in enumerate(path.read_text(encoding="utf-8").split("\n"), 1):
        if not text or text.startswith("#"):
            continue
        name, *cells = text.split("\t")
        lines, position = objects.setdefault(untoken(name), []), reached.get(name, 0)
        line = _parsed(*cells[3:]) if len(cells) == _COLUMNS - 1 else None
        if line is None or cells[:3] != [str(position + 1), str(position + line.length), str(len(lines) + 1)]:
            raise InputError(
                path, "this is not the next line of an AGP file", "Run the map stage again", f"line {number}"
            )
        lines.append(line)
        reached[name] = position + line.length
    return objects


def _cells(line: Line) -> tuple[str | int, ...]:
    if isinstance(line, Component):
        return "W", token(line.name), line.start + 1, line.end, "-" if line.reverse else "+"
    return "N" if line.estimated else "U", line.length, "scaffold", "yes", ";".join(line.evidence)


def _parsed(kind: str, *cells: str) -> Line | None:
    if kind in ("N", "U"):
        return (
            Spacer(int(cells[0]), kind == "N", tuple(cells[3].split(";"))) if cells[0].isdecimal() else None
        )
    name, first, last, strand = cells
    is_range = first.isdecimal() and last.isdecimal() and 0 < int(first) <= int(last)
    return Component(untoken(name), int(first) - 1, int(last), strand == "-") if is_range else None
