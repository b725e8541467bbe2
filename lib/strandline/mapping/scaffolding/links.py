"""Evidence that two contig ends face each other."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple, Self


class Source(StrEnum):
    """Where a clone comes from, the most trusted first."""

    CONTIG = "contig"
    LONG_READS = "long_reads"
    PAIRS = "pairs"
    GRAPH = "graph"
    HYBRIDIZATION = "hybridization"
    RELATIVES = "relatives"
    ONE_MOLECULE = "one_molecule"
    ISOMER = "isomer"


class Sighting(NamedTuple):
    """Where a guide (a long read or a relative's sequence) leaves one end and enters the other.

    On the reverse strand positions are negated, so that they still grow in the direction of travel.
    """

    guide: int
    start: int
    end: int
    reverse: bool = False

    def turned(self) -> "Sighting":
        return Sighting(self.guide, -self.end, -self.start, not self.reverse)


@dataclass(frozen=True)
class Link:
    """The gap runs from `first` to `second`. It is negative if they overlap, and None if not measured."""

    first: int
    second: int
    source: Source
    support: float = 1
    gap: int | None = None
    tolerance: int = 0
    sightings: tuple[Sighting, ...] = ()

    @property
    def ends(self) -> tuple[int, int]:
        return min(self.first, self.second), max(self.first, self.second)

    @property
    def widest_gap(self) -> int:
        return (self.gap or 0) + self.tolerance

    def seen_from(self, end: int) -> Self:
        if end == self.first:
            return self
        turned = tuple(sighting.turned() for sighting in self.sightings)
        return replace(self, first=self.second, second=self.first, sightings=turned)

    def moved_to(self, end: int, bases: int) -> Self:
        """The same evidence, from an end that lies this many bases into the gap."""
        sightings = tuple(each._replace(start=each.start + bases) for each in self.sightings)
        gap = None if self.gap is None else self.gap - bases
        return replace(self, first=end, gap=gap, sightings=sightings)


def merged(links: Iterable[Link]) -> list[Link]:
    """One link for each pair of ends and source, with the gap of the best supported."""
    groups = defaultdict(list)
    for link in links:
        groups[link.ends, link.source].append(link.seen_from(link.ends[0]))
    return [
        replace(
            max(group, key=lambda link: link.support),
            support=sum(link.support for link in group),
            sightings=tuple(sighting for link in group for sighting in link.sightings),
        )
        for _, group in sorted(groups.items())
    ]


def by_end(links: Iterable[Link]) -> dict[int, list[Link]]:
    """The links at each end, as seen from it."""
    at = defaultdict(list)
    for link in links:
        for end in link.ends:
            at[end].append(link.seen_from(end))
    return dict(at)
