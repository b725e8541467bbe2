"""A graph of sequences and the overlaps between their ends, as the stages hand it on."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Segment:
    """`reads` were laid end to end to spell it; `weakest` is the count of its rarest k-mer, if known."""

    name: str
    sequence: str
    depth: float = 0.0
    reads: int = 0
    weakest: int = 0


class Link(NamedTuple):
    """The last `overlap` bases of one segment are the first of another. Segments go by their index.

    A link also stands for its mirror image on the other strand, which is not listed. A closed
    circle is a segment linked to itself with no overlap.
    """

    source: int
    source_reverse: bool
    target: int
    target_reverse: bool
    overlap: int


@dataclass(frozen=True)
class Graph:
    segments: list[Segment]
    links: list[Link]
