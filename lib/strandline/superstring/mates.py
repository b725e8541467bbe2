"""What read pairs say about the distances between the ends of segments."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.overlap.placement import UNPLACED, place_reads
from strandline.overlap.reads import Reads
from strandline.overlap.slices import select
from strandline.strings.packed import Packed
from strandline.superstring.string_graph import StringGraph

_FEWEST_INSERTS = 30
_MOST_MISMATCHES = 3
_TAIL = 0.005  # of the inserts, at each end of their range


class Inserts(NamedTuple):
    """The lengths of a library's fragments, from the outer end of one mate to that of the other."""

    shortest: int
    median: int
    longest: int


@dataclass(frozen=True)
class _Facing:
    """For each read: the vertex along which it points, and the bases from its start to that vertex's end."""

    vertex: Ints
    to_end: Ints
    length: Ints  # of the vertex
    placed: Flags
    trusted: Flags

    def insert_lengths(self) -> Ints:
        """Of the pairs that face each other on one segment, else 0."""
        facing = self.placed[::2] & self.placed[1::2] & (self.vertex[::2] == self.vertex[1::2] ^ 1)
        return np.where(facing, np.maximum(self.to_end[::2] + self.to_end[1::2] - self.length[::2], 0), 0)


class Mates:
    """A sample's pairs. Those that lie deep within a segment are set aside at the first look."""

    def __init__(self, reads: Reads, threads: int) -> None:
        self.inserts: Inserts | None = None
        self._pairs = Packed(reads.short.codes, reads.short.offsets[: 2 * reads.pairs + 1])
        self._threads = threads

    def spans(self, graph: StringGraph) -> dict[int, dict[int, list[int]]]:
        """`spans[v][w]` has a number for each pair that leads from v into w: its bases within the two.

        Adding the distance from the end of v to the start of w gives the length of the insert.
        """
        spans: dict[int, dict[int, list[int]]] = defaultdict(dict)
        facing = self._place(graph)
        lengths = facing.insert_lengths()
        self.inserts = self.inserts or _measure(lengths, facing.length[::2])
        if self.inserts is None:
            return spans
        near = facing.trusted & (facing.to_end <= self.inserts.longest)
        within = (lengths > 0) & (lengths <= self.inserts.longest)
        firsts = 2 * np.flatnonzero(near[::2] & near[1::2] & ~within)
        rows = np.column_stack(
            [
                facing.vertex[firsts],
                facing.vertex[firsts + 1],
                facing.to_end[firsts],
                facing.to_end[firsts + 1],
            ]
        )
        # Copies of one molecule are one witness.
        for one, other, ours, theirs in sorted(set(map(tuple, rows.tolist()))):
            spans[one].setdefault(other ^ 1, []).append(ours + theirs)
            if one != other:
                spans[other].setdefault(one ^ 1, []).append(ours + theirs)
        inside = facing.trusted & (facing.to_end > self.inserts.longest)
        settled = within & inside[::2] & inside[1::2]
        self._pairs = select(self._pairs, np.repeat(~settled, 2))
        return spans

    def _place(self, graph: StringGraph) -> _Facing:
        segments = Packed.of_dna([segment.sequence for segment in graph.segments.values()])
        found = place_reads(segments, self._pairs, threads=self._threads)
        length, placed = segments.lengths[found.contig], found.contig != UNPLACED
        return _Facing(
            vertex=2 * np.array(list(graph.segments))[found.contig] + found.reverse,
            to_end=np.where(found.reverse, found.start + self._pairs.lengths, length - found.start),
            length=length,
            placed=placed,
            trusted=found.unique & (found.mismatches <= _MOST_MISMATCHES),
        )


def _measure(lengths: Ints, segment_lengths: Ints) -> Inserts | None:
    """Short segments hold only short inserts, so the longer half of the pairs' segments is asked."""
    lengths, segment_lengths = lengths[lengths > 0], segment_lengths[lengths > 0]
    if len(lengths) < 2 * _FEWEST_INSERTS:
        return None
    lengths = np.sort(lengths[segment_lengths >= np.sort(segment_lengths)[len(lengths) // 2]])
    median = int(lengths[len(lengths) // 2])
    lengths = lengths[lengths <= 4 * median]  # the rest are chimeras, or cross the origin of a circle
    tail = int(_TAIL * len(lengths))
    return Inserts(int(lengths[tail]), median, int(lengths[-1 - tail]))
