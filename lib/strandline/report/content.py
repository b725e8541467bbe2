"""What a page is made of. All text is plain, and the template escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

MOST_ROWS = 200


@dataclass(frozen=True)
class Figure:
    name: str  # of its SVG file
    caption: str
    svg: str
    style: str = "wide"


@dataclass(frozen=True)
class Table:
    """Only the first rows are shown; `source` names the file that has them all."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    source: str = ""
    limit: int = MOST_ROWS


@dataclass(frozen=True)
class Section:
    title: str
    parts: list[str | Figure | Table] = field(default_factory=list)
    anchor: str = ""


def counted(count: float, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:].rstrip(".") + "."
