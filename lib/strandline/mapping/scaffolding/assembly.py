"""A sample's contigs and the overlaps between their ends.

Contig c has the ends 2c (its start) and 2c + 1, so `end ^ 1` is the opposite one. An end also
stands for the contig as it reads when entered there: 2c forwards, 2c + 1 on the other strand.
"""

import heapq
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from strandline.strings.encoding import other_strand

_MOST_ENDS_A_WALK = 1000


@dataclass(frozen=True)
class Contig:
    name: str
    sequence: str
    depth: float = 0.0  # 0 if unknown
    circular: bool | None = None


class Overlap(NamedTuple):
    first: int
    second: int
    length: int


class Reach(NamedTuple):
    """The ends that walks from an end enter, each with its least gap, and whether no walk petered out."""

    gaps: dict[int, int]
    complete: bool


class Assembly:
    def __init__(self, contigs: Sequence[Contig], overlaps: Iterable[Overlap] = ()) -> None:
        self.contigs = contigs
        self.neighbours: list[dict[int, int]] = [{} for _ in range(2 * len(contigs))]
        for first, second, length in sorted(overlaps):
            if not (contigs[first // 2].circular or contigs[second // 2].circular):
                self.neighbours[first][second] = self.neighbours[second][first] = length

    def length(self, end: int) -> int:
        return len(self.contigs[end // 2].sequence)

    def depth(self, end: int) -> float:
        return self.contigs[end // 2].depth

    def entering(self, end: int, bases: int | None = None) -> str:
        """The first bases met on entering a contig by this end; all of them by default."""
        sequence = self.contigs[end // 2].sequence
        count = len(sequence) if bases is None else min(bases, len(sequence))
        return other_strand(sequence[len(sequence) - count :]) if end % 2 else sequence[:count]

    def leaving(self, end: int, bases: int) -> str:
        """The last bases met before leaving a contig by this end."""
        return other_strand(self.entering(end, bases))

    def reach(self, start: int, stops: Container[int], limit: float = float("inf")) -> Reach:
        """Walk out of an end, up to a gap of `limit`, through every contig that is not among `stops`."""
        gaps: dict[int, int] = {}
        complete = True
        pending = [(0, start)]
        left_by: set[int] = set()
        while pending:
            walked, end = heapq.heappop(pending)
            if end in left_by:
                continue
            if len(left_by) >= _MOST_ENDS_A_WALK:
                return Reach(gaps, complete=False)
            left_by.add(end)
            complete &= bool(self.neighbours[end])
            for entry, overlap in self.neighbours[end].items():
                gap = walked - overlap
                if gap > limit:
                    complete = False
                    continue
                gaps[entry] = min(gap, gaps.get(entry, gap))
                if entry // 2 not in stops:
                    heapq.heappush(pending, (gap + self.length(entry), entry ^ 1))
        return Reach(gaps, complete)

    def has_path(self, first: int, second: int, widest_gap: int) -> bool:
        return second in self.reach(first, {second // 2}, widest_gap).gaps

    def components(self) -> list[list[int]]:
        """The contigs in groups that overlaps connect."""
        groups, seen = [], set()
        for contig in range(len(self.contigs)):
            if contig in seen:
                continue
            seen.add(contig)
            group = [contig]
            for member in group:
                touched = {end // 2 for side in (0, 1) for end in self.neighbours[2 * member + side]}
                group += sorted(touched - seen)
                seen |= touched
            groups.append(group)
        return groups
