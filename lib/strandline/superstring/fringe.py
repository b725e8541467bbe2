"""The reads that lie near the ends of segments. They alone can say how segments go on."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.overlap.graph import Segment
from strandline.overlap.placement import UNPLACED, place_reads
from strandline.overlap.reads import Reads
from strandline.overlap.slices import select
from strandline.strings.encoding import reverse_complement
from strandline.strings.packed import Packed
from strandline.superstring.string_graph import StringGraph

# `spans[v][w]` has a number for each pair that leads from vertex v into w: its bases within the two.
# Adding the distance from the end of v to the start of w gives the length of the insert.
Spans: TypeAlias = dict[int, dict[int, list[int]]]

_FEWEST_INSERTS = 60
_MISMATCH_SHARE = 0.04
_MOST_UNPLACED = 20_000  # more are the background of a skim, not what fills gaps
_TAIL = 0.005  # of the inserts, at each end of their range
_DEVIATIONS = 5  # standard deviations in that range
_WIDTH = 4  # read lengths, unless inserts are longer


class Inserts(NamedTuple):
    """The lengths of a library's fragments, from the outer end of one mate to that of the other."""

    shortest: int
    median: int
    longest: int

    def fit(self, length: int) -> bool:
        return self.shortest <= length <= self.longest

    def log_likelihood(self, length: int) -> float:
        """Of a normal spread, floored so that a stray pair cannot decide."""
        deviation = max(self.longest - self.shortest, 1) / _DEVIATIONS
        return -min(((length - self.median) / deviation) ** 2, _DEVIATIONS**2) / 2


class Sample(NamedTuple):
    """The reads that start along a stretch of bases."""

    reads: float
    bases: float

    @property
    def rate(self) -> float:
        return self.reads / self.bases


@dataclass(frozen=True)
class View:
    """The fringe on one state of the graph.

    Each read points along `vertex` (UNPLACED if none), and starts `to_end` bases before the end and
    `from_start` after the start of it. A trusted read fits there well, and better than elsewhere.
    """

    reads: Reads
    vertex: Ints
    from_start: Ints
    to_end: Ints
    trusted: Flags
    weights: Floats

    def near_end(self, vertex: int) -> tuple[Ints, Ints]:
        """The reads on either strand of a vertex, and the bases from each one's left edge to its end."""
        numbers = np.flatnonzero(self.vertex >> 1 == vertex >> 1)
        against = self.from_start[numbers] + self.lengths(numbers)
        return numbers, np.where(self.vertex[numbers] == vertex, self.to_end[numbers], against)

    def reads_near_ends(self, graph: StringGraph, width: int) -> dict[int, Sample]:
        """For each vertex, the weight of the reads whose middle lies within `width` of its end."""
        placed = np.flatnonzero(self.vertex != UNPLACED)
        halves, size = self.lengths(placed) // 2, max(graph.arcs) + 1
        vertex, weights = self.vertex[placed], self.weights[placed]
        reads = np.bincount(vertex, weights * (self.to_end[placed] - halves < width), size)
        reads += np.bincount(vertex ^ 1, weights * (self.from_start[placed] + halves < width), size)
        # Two neighbours share the reads of their overlap.
        lent = {end: max((arc.overlap for arc in arcs), default=0) / 2 for end, arcs in graph.arcs.items()}
        return {
            end: Sample(float(reads[end]), max(min(width, graph.length(end) - lent[end ^ 1]) - lent[end], 1))
            for end in graph.arcs
        }

    def along(self, number: int, vertex: int) -> Codes:
        read = self.reads.short[number]
        return read if self.vertex[number] == vertex else reverse_complement(read)

    def lengths(self, numbers: Ints) -> Ints:
        return self.reads.short.offsets[numbers + 1] - self.reads.short.offsets[numbers]

    def insert_lengths(self) -> Ints:
        """Of the pairs that face each other on one segment, else 0."""
        first, second = slice(0, 2 * self.reads.pairs, 2), slice(1, 2 * self.reads.pairs, 2)
        facing = self.vertex[first] == self.vertex[second] ^ 1
        return np.where(facing, np.maximum(self.to_end[second] - self.from_start[first], 0), 0)

    def spans(self, inserts: Inserts | None) -> Spans:
        if inserts is None:
            return {}
        lengths = self.insert_lengths()
        near = (self.trusted & (self.to_end <= inserts.longest))[: 2 * len(lengths)]
        firsts = 2 * np.flatnonzero(near[::2] & near[1::2] & ((lengths == 0) | (lengths > inserts.longest)))
        columns = (values[firsts + mate].tolist() for values in (self.vertex, self.to_end) for mate in (0, 1))
        spans: Spans = defaultdict(dict)
        for one, other, ours, theirs in sorted(set(zip(*columns))):  # copies of a molecule are one witness
            spans[one].setdefault(other ^ 1, []).append(ours + theirs)
            if one != other:
                spans[other].setdefault(one ^ 1, []).append(ours + theirs)
        return spans


class Fringe:
    """Starts with all reads. The first look measures the inserts, and each sets deep-lying reads aside."""

    def __init__(self, reads: Reads, read_length: int, threads: int) -> None:
        self.inserts: Inserts | None = None
        self.width = _WIDTH * read_length
        self._reads = reads
        self._threads = threads
        self._last: tuple[dict[int, Segment], View] | None = None

    def look(self, graph: StringGraph) -> View:
        if self._last and self._last[0] == graph.segments:
            return self._last[1]
        view = self._place(graph)
        if self._last is None:
            self.inserts = _measure_inserts(view)
            self.width = max(self.width, self.inserts.longest if self.inserts else 0)
        view = _without_deep_reads(view, self.width)
        self._reads, self._last = view.reads, (dict(graph.segments), view)
        return view

    def _place(self, graph: StringGraph) -> View:
        reads, lengths = self._reads, self._reads.short.lengths
        segments = Packed.of_dna([segment.sequence for segment in graph.segments.values()])
        found = place_reads(segments, reads.short, threads=self._threads)
        sizes = segments.lengths[found.contig]
        vertex = 2 * np.array(list(graph.segments))[found.contig] + found.reverse
        to_end = np.where(found.reverse, found.start + lengths, sizes - found.start)
        return View(
            reads,
            vertex=np.where(found.contig == UNPLACED, UNPLACED, vertex),
            from_start=sizes - to_end,
            to_end=to_end,
            trusted=found.unique & (found.mismatches <= 1 + _MISMATCH_SHARE * found.score),
            weights=np.ones(len(lengths), np.float32) if reads.weights is None else reads.weights,
        )


def _without_deep_reads(view: View, width: int) -> View:
    margin = np.minimum(view.from_start, view.to_end - view.reads.short.lengths)
    unplaced = view.vertex == UNPLACED
    kept = np.where(unplaced, unplaced.sum() <= _MOST_UNPLACED, margin <= width)
    mated = 2 * view.reads.pairs
    kept[:mated] = np.repeat(kept[:mated:2] | kept[1:mated:2], 2)
    weights = view.weights[kept]
    reads = Reads(select(view.reads.short, kept), int(kept[:mated].sum()) // 2, view.reads.long, weights)
    return View(
        reads, view.vertex[kept], view.from_start[kept], view.to_end[kept], view.trusted[kept], weights
    )


def _measure_inserts(view: View) -> Inserts | None:
    """Short segments hold only short inserts, so only the pairs on the longer ones are asked."""
    lengths = view.insert_lengths()
    sizes = (view.from_start + view.to_end)[: 2 * len(lengths) : 2][lengths > 0]
    if len(sizes) < _FEWEST_INSERTS:
        return None
    lengths = np.sort(lengths[lengths > 0][sizes >= np.sort(sizes)[len(sizes) // 2]])
    median = int(lengths[len(lengths) // 2])
    lengths = lengths[lengths <= 4 * median]  # the rest are chimeras, or cross the origin of a circle
    tail = int(_TAIL * len(lengths))
    return Inserts(int(lengths[tail]), median, int(lengths[-1 - tail]))
