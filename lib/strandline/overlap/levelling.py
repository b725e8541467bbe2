"""Thin the reads where they lie deep, in one pass and bounded memory, and remember by how much.

Each pair draws a lot between 0 and 1, and its rank is the lot times the depth where it lies. Pairs
that rank below a ceiling are kept, so every place keeps about that depth, or all that it has.
Depths only grow as reads stream in and the ceiling only falls, so a pair that is dropped early
would have been dropped at the end.
"""

from dataclasses import dataclass

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import in_threads, kernel
from strandline.overlap.slices import concatenate, select
from strandline.overlap.trimming import Trimmed
from strandline.strings.encoding import UNKNOWN
from strandline.strings.kmers import mix, roll
from strandline.strings.packed import offsets_of

DEEPEST = 2000  # kept for consensus and minor alleles, while it fits in _ROOM

_ROOM = 40_000_000  # bases
# A large genome is thinned further than was asked, but not below the depth at which contigs stop growing.
_LARGE_ROOM = 120_000_000
_ENOUGH = 60
_K = 17
_SAMPLING = 4  # one k-mer in so many is counted
_CELLS = 1 << 24
# A run of this many sampled k-mers is too long to be spoilt by an error or two.
_WINDOW = 14


@dataclass(frozen=True)
class Levelled:
    """The kept pairs, the depth at which each lay, and its rank."""

    pairs: Trimmed
    depths: Floats
    ranks: Floats

    def below(self, ceiling: float) -> "Levelled":
        kept = self.ranks < ceiling
        return self if kept.all() else Levelled(_pairs(self.pairs, kept), self.depths[kept], self.ranks[kept])

    def weights(self, ceiling: float) -> Floats:
        """How many of the sample's pairs each stands for, among those that rank below the ceiling."""
        return np.maximum(self.depths / ceiling, 1).astype(np.float32)


@dataclass(frozen=True)
class Sampled:
    """A batch of pairs, and the counting cells of each read's sampled k-mers."""

    pairs: Trimmed
    cells: Ints
    offsets: Ints


def sample_kmers(pairs: Trimmed) -> Sampled:
    cells = np.empty(len(pairs.reads.codes) + 1, np.int32)
    offsets = np.zeros(len(pairs.reads) + 1, np.int64)
    _sample(pairs.reads.codes, pairs.reads.offsets, cells, offsets)
    return Sampled(pairs, cells[: offsets[-1]].copy(), offsets)


class Leveller:
    """Takes batches in order. The `ceiling` falls from DEEPEST to `depth` as the kept reads fill the room."""

    def __init__(self, depth: int, seed: int, threads: int = 1) -> None:
        self.ceiling = float(max(DEEPEST, depth))
        self.bases = 0
        self._depth, self._threads = depth, threads
        self._next_thinning = 2 * _ROOM
        self._random = np.random.default_rng(seed)
        self._counts = np.zeros(_CELLS, np.int32)
        self._batches: list[tuple[Sampled, Floats]] = []

    def add(self, batch: Sampled) -> None:
        _count(batch.cells, self._counts)
        self._batches.append((batch, self._random.random(len(batch.pairs.overlaps))))
        self.bases += len(batch.pairs.reads.codes)
        if self.bases > self._next_thinning:
            self._thin()
            self._next_thinning = max(2 * _ROOM, self.bases * 3 // 2)

    def finish(self) -> Levelled:
        depths = self._thin()
        pairs = Trimmed(
            concatenate([batch.pairs.reads for batch, _ in self._batches]),
            np.concatenate([batch.pairs.overlaps for batch, _ in self._batches]),
        )
        ranks = depths * np.concatenate([lots for _, lots in self._batches])
        self._batches.clear()
        return Levelled(pairs, depths, ranks)

    def _thin(self) -> Floats:
        """Drop what ranks too high by now. Returns the depths of what is left."""
        depths = in_threads(self._depths, [batch for batch, _ in self._batches], self._threads)
        ranks = [depth * lots for depth, (_, lots) in zip(depths, self._batches)]
        sizes = np.concatenate([np.diff(batch.pairs.reads.offsets[::2]) for batch, _ in self._batches])
        all_ranks = np.concatenate(ranks)
        for floor, room in ((self._depth, _ROOM), (min(self._depth, _ENOUGH), _LARGE_ROOM)):
            while self.ceiling > floor and sizes[all_ranks < self.ceiling].sum() > room:
                self.ceiling = max(self.ceiling * 0.8, floor)
        for number, (batch, lots) in enumerate(self._batches):
            kept = (ranks[number] < self.ceiling) & (depths[number] > 0)
            if not kept.all():
                self._batches[number] = _subset(batch, kept), lots[kept]
                depths[number] = depths[number][kept]
        self.bases = sum(len(batch.pairs.reads.codes) for batch, _ in self._batches)
        return np.concatenate(depths)

    def _depths(self, batch: Sampled) -> Floats:
        """A pair lies as deep as its shallower mate. One with no sound k-mer gets 0."""
        depths = np.zeros(len(batch.pairs.overlaps))
        _shallowest(self._counts.take(batch.cells), batch.offsets, depths)
        return depths


def _pairs(pairs: Trimmed, kept: Flags) -> Trimmed:
    return Trimmed(select(pairs.reads, np.repeat(kept, 2)), pairs.overlaps[kept])


def _subset(batch: Sampled, kept: Flags) -> Sampled:
    sizes, reads = np.diff(batch.offsets), np.repeat(kept, 2)
    return Sampled(_pairs(batch.pairs, kept), batch.cells[np.repeat(reads, sizes)], offsets_of(sizes[reads]))


@kernel
def _sample(codes: Codes, offsets: Ints, cells: Ints, cell_offsets: Ints) -> None:
    filled = 0
    for read in range(len(offsets) - 1):
        forward = backward = np.uint64(0)
        sound, any_cell = 0, np.int64(-1)
        for code in codes[offsets[read] : offsets[read + 1]]:
            forward, backward = roll(forward, backward, code, _K)
            sound = sound + 1 if code < UNKNOWN else 0
            if sound >= _K:
                hashed = np.int64(mix(min(forward, backward)) >> np.uint64(1))
                any_cell = cells[filled] = hashed // _SAMPLING % _CELLS
                filled += hashed % _SAMPLING == 0
        if filled == cell_offsets[read] and any_cell >= 0:
            filled += 1  # a read of very few distinct k-mers is counted by its last
        cell_offsets[read + 1] = filled


@kernel
def _count(cells: Ints, counts: Ints) -> None:
    for cell in cells:
        counts[cell] += 1


@kernel
def _shallowest(counts: Ints, offsets: Ints, depths: Floats) -> None:
    """The least, over windows of a pair's reads, of the highest count in the window."""
    for read in range(len(offsets) - 1):
        own = counts[offsets[read] : offsets[read + 1]]
        width = min(_WINDOW, len(own))
        for start in range(len(own) - width + 1 if width else 0):
            highest = 0
            for at in range(start, start + width):
                highest = max(highest, own[np.uint64(at)])
            if depths[read // 2] == 0 or highest < depths[read // 2]:
                depths[read // 2] = highest
