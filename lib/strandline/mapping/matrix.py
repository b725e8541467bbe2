"""A sparse matrix of zeros and ones: rows are clones and columns are probes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Self

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.strings.packed import offsets_of


@dataclass(frozen=True)
class BinaryMatrix:
    """Row i has its ones in columns `ones[offsets[i]:offsets[i + 1]]`. Offsets are int64, ones int32."""

    width: int
    offsets: Ints
    ones: Ints

    @classmethod
    def of(cls, width: int, rows: Sequence[Collection[int] | Ints]) -> Self:
        distinct = [sorted(set(row)) for row in rows]
        ones = np.fromiter(chain.from_iterable(distinct), np.int32)
        return cls(width, offsets_of([len(row) for row in distinct]), ones)

    @classmethod
    def of_cells(cls, height: int, width: int, rows: Ints, columns: Ints) -> Self:
        """From the coordinates of the ones, which must be distinct."""
        by_row = np.argsort(rows, kind="stable")
        return cls(width, offsets_of(np.bincount(rows, minlength=height)), columns[by_row].astype(np.int32))

    @classmethod
    def of_dense(cls, cells: Flags) -> Self:
        height, width = cells.shape
        return cls.of_cells(height, width, *np.nonzero(cells))

    @classmethod
    def blank(cls, height: int, width: int) -> Self:
        return cls(width, np.zeros(height + 1, np.int64), np.empty(0, np.int32))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, row: int) -> Ints:
        return self.ones[self.offsets[row] : self.offsets[row + 1]]

    def __iter__(self) -> Iterator[Ints]:
        return (self[row] for row in range(len(self)))

    @property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def row_of_ones(self) -> Ints:
        return np.repeat(np.arange(len(self)), self.sizes)

    def dense(self) -> Flags:
        cells = np.zeros((len(self), self.width), np.bool_)
        cells[self.row_of_ones, self.ones] = True
        return cells

    def transposed(self) -> "BinaryMatrix":
        return BinaryMatrix.of_cells(self.width, len(self), self.ones, self.row_of_ones)

    def stacked_on(self, other: "BinaryMatrix") -> "BinaryMatrix":
        offsets = np.concatenate([self.offsets, self.offsets[-1] + other.offsets[1:]])
        return BinaryMatrix(self.width, offsets, np.concatenate([self.ones, other.ones]))

    def take_rows(self, rows: Ints) -> "BinaryMatrix":
        sizes = self.offsets[rows + 1] - self.offsets[rows]
        offsets = offsets_of(sizes)
        places = np.arange(offsets[-1]) + np.repeat(self.offsets[rows] - offsets[:-1], sizes)
        return BinaryMatrix(self.width, offsets, self.ones[places])

    def take_columns(self, columns: Ints) -> "BinaryMatrix":
        """Only these distinct columns, numbered by their places in the list."""
        place = np.full(self.width, -1, np.int32)
        place[columns] = np.arange(len(columns))
        ones = place[self.ones]
        kept = ones >= 0
        return BinaryMatrix(len(columns), offsets_of(kept.astype(np.int64))[self.offsets], ones[kept])

    def equal_rows(self) -> list[list[int]]:
        """The rows in groups of equal ones, in order of first appearance."""
        groups: dict[bytes, list[int]] = {}
        for index, row in enumerate(self):
            groups.setdefault(np.sort(row).tobytes(), []).append(index)
        return list(groups.values())

    def blocks(self, order: Ints) -> Ints:
        """Each row's number of blocks of consecutive ones, with the columns in this order."""
        ordered = self.take_columns(order)
        stride = self.width + 1  # the spare column keeps a block from running into the next row
        cells = np.sort(ordered.row_of_ones * stride + ordered.ones)
        starts = cells[np.diff(cells, prepend=-2) > 1]
        return np.bincount(starts // stride, minlength=len(self))
