"""What scaffolds are made of."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.links import Link, Source
from strandline.mapping.scaffolding.paths import Path

UNKNOWN_GAP = 100  # the length that AGP prescribes


class Piece(NamedTuple):
    """The contig entered by `entry`, less its first `skip` and its last `drop` bases."""

    entry: int
    skip: int = 0
    drop: int = 0


class Fill(NamedTuple):
    """Bases from the sample's reads that are in no contig."""

    bases: str


class Gap(NamedTuple):
    length: int = UNKNOWN_GAP
    estimated: bool = False


Part = Piece | Fill | Gap


class Filling(StrEnum):
    OVERLAP = "overlap"
    GRAPH = "graph"
    LIKELIEST_PATH = "likeliest_path"
    SHORT_READS = "short_reads"
    LONG_READS = "long_reads"
    CONTIGS = "contigs"
    NONE = "none"


@dataclass(frozen=True)
class Bridge:
    """What lies between two contigs: these parts, in place of the left's last and the right's first bases."""

    filling: Filling
    parts: tuple[Part, ...] = ()
    drop: int = 0
    skip: int = 0

    @property
    def unknown_bases(self) -> int:
        return sum(part.length for part in self.parts if isinstance(part, Gap))


UNMEASURED = Bridge(Filling.NONE, (Gap(),))


@dataclass(frozen=True)
class Join:
    """The links are seen from the left contig, the most trusted first."""

    links: list[Link]
    bridge: Bridge
    relatives: list[str]

    @property
    def relatives_only(self) -> bool:
        return self.links[0].source == Source.RELATIVES


def bases_of(assembly: Assembly, part: Part) -> str:
    if isinstance(part, Piece):
        return assembly.entering(part.entry)[part.skip : assembly.length(part.entry) - part.drop]
    return part.bases if isinstance(part, Fill) else "N" * part.length


def bridge_by_path(
    assembly: Assembly, ends: tuple[int, int], path: Path, filling: Filling = Filling.GRAPH
) -> Bridge:
    exits = [ends[0], *(entry ^ 1 for entry in path.entries)]
    pieces = tuple(Piece(entry, assembly.neighbours[end][entry]) for end, entry in zip(exits, path.entries))
    if not pieces and filling == Filling.GRAPH:
        filling = Filling.OVERLAP
    return Bridge(filling, pieces, skip=assembly.neighbours[exits[-1]][ends[1]])
