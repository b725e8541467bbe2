"""A table of clones and probes as a travelling salesman's problem: blocks are half a tour's length."""

from dataclasses import dataclass

import numpy as np

from strandline.arrays import Ints
from strandline.jit import kernel
from strandline.mapping.matrix import BinaryMatrix


@dataclass(frozen=True)
class Table:
    """Columns stand on a circle. A linear map is closed into one by a first column that is all zero.

    An untested cell neither starts nor ends a block.
    """

    hits: BinaryMatrix
    untested: BinaryMatrix

    @property
    def width(self) -> int:
        return self.hits.width

    @property
    def is_complete(self) -> bool:
        return not len(self.untested.ones)

    def take_rows(self, rows: Ints) -> "Table":
        return Table(self.hits.take_rows(rows), self.untested.take_rows(rows))

    def take_columns(self, columns: Ints) -> "Table":
        return Table(self.hits.take_columns(columns), self.untested.take_columns(columns))

    def with_zero_column(self) -> "Table":
        parts = (self.hits, self.untested)
        return Table(*(BinaryMatrix(part.width + 1, part.offsets, part.ones + 1) for part in parts))

    def equal_columns(self) -> list[list[int]]:
        return self.hits.stacked_on(self.untested).transposed().equal_rows()

    def endless_rows(self) -> int:
        """How many rows have hits and no negative. Each is a block that no tour pays for."""
        return int(((self.hits.sizes > 0) & (self.hits.sizes + self.untested.sizes == self.width)).sum())

    def blocks(self, tour: Ints) -> Ints:
        """Each row's blocks around the circle."""
        parts = (self.hits.offsets, self.hits.ones, self.untested.offsets, self.untested.ones)
        blocks = np.zeros(len(self.hits), np.int64)
        _count_blocks(*parts, np.argsort(tour), np.full(self.width, -1), blocks)
        return blocks

    def total(self, tour: Ints) -> int:
        return int(self.blocks(tour).sum())

    def filled(self, tour: Ints, rng: np.random.Generator) -> "Table":
        """The table with its untested cells like the tested ones on one side, which adds no block.

        The side is drawn anew for each row.
        """
        if self.is_complete:
            return self
        hits, untested = self.hits.dense(), self.untested.dense()
        backward = rng.random(len(hits)) < 0.5
        for rows, way in ((backward, tour[::-1]), (~backward, tour)):
            cells = np.flatnonzero(rows)[:, None], way
            source = np.maximum.accumulate(np.where(untested[cells], -1, np.arange(self.width)), axis=1)
            source = np.where(source < 0, source[:, -1:], source)
            hits[cells] = np.take_along_axis(hits[cells], source, axis=1)
        return Table(BinaryMatrix.of_dense(hits), BinaryMatrix.blank(*hits.shape))

    def distances(self) -> Ints:
        """In how many clones each two probes are known to differ."""
        both = pair_counts(self.hits, self.hits)
        only_first = both.diagonal()[:, None] - both - pair_counts(self.hits, self.untested)
        return np.ascontiguousarray(only_first + only_first.T)


def pair_counts(first: BinaryMatrix, second: BinaryMatrix) -> Ints:
    """For each column of the first and each of the second, how many rows hold both."""
    counts = np.zeros((first.width, second.width), np.int32)
    _count_pairs(first.offsets, first.ones, second.offsets, second.ones, counts)
    return counts


@kernel
def _count_pairs(offsets: Ints, ones: Ints, other_offsets: Ints, other_ones: Ints, counts: Ints) -> None:
    for row in range(len(offsets) - 1):
        for one in range(offsets[row], offsets[row + 1]):
            for other in range(other_offsets[row], other_offsets[row + 1]):
                counts[ones[one], other_ones[other]] += 1


@kernel
def _count_blocks(
    offsets: Ints, hits: Ints, hole_offsets: Ints, holes: Ints, place: Ints, marks: Ints, blocks: Ints
) -> None:
    """A block starts at each hit whose last tested predecessor is negative."""
    for row in range(len(blocks)):
        hit, hole = 2 * row, 2 * row + 1
        for cell in range(offsets[row], offsets[row + 1]):
            marks[place[hits[cell]]] = hit
        for cell in range(hole_offsets[row], hole_offsets[row + 1]):
            marks[place[holes[cell]]] = hole
        for cell in range(offsets[row], offsets[row + 1]):
            before = place[hits[cell]] - 1  # a negative index goes round the circle
            while marks[before] == hole:
                before -= 1
            blocks[row] += marks[before] != hit
        if blocks[row] == 0 and offsets[row] < offsets[row + 1]:
            blocks[row] = 1
