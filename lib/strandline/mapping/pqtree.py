"""The PQ-tree: all orders of the columns, on a line or a circle, that keep each row's ones together."""

from collections.abc import Collection

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.mapping.matrix import BinaryMatrix
from strandline.mapping.pq_nodes import NONE, Q_NODE, universal_tree
from strandline.mapping.pq_reduce import Workspace, add_rows
from strandline.mapping.pq_shape import Shape


class PQTree:
    """Starts by allowing every order of `width` columns; each accepted row narrows that.

    A circle is cut open at the column `cut`. A row that holds it is replaced by its complement,
    which is an arc just when the row is one, and costs time in proportion to `width`.
    """

    def __init__(self, width: int, circular: bool = False, cut: int = 0) -> None:
        self.width = width
        self._cut = cut if circular and width else None
        columns = np.arange(width)
        self._nodes = universal_tree(width, columns[columns != self._cut])
        queues = np.empty((2, len(self._nodes)), np.int32)
        self._work = Workspace(queues[0], queues[1], np.array([width + 1], np.int32))

    @classmethod
    def of(cls, matrix: BinaryMatrix, circular: bool = False) -> "PQTree | None":
        """The tree of all the rows, or None if no order suits them all."""
        tree = cls.empty_for(matrix, circular)
        return tree if tree.add_all(matrix, stop=True).all() else None

    @classmethod
    def empty_for(cls, matrix: BinaryMatrix, circular: bool = False) -> "PQTree":
        """A tree with no rows yet. Cutting at the rarest column keeps the complements' total size linear."""
        if not circular or not matrix.width:
            return cls(matrix.width)
        return cls(matrix.width, True, int(np.bincount(matrix.ones, minlength=matrix.width).argmin()))

    def add(self, row: Collection[int] | Ints) -> bool:
        """Keep these columns together from now on. If that cannot be, change nothing and return False."""
        return bool(self.add_all(BinaryMatrix.of(self.width, [row]))[0])

    def add_all(self, matrix: BinaryMatrix, stop: bool = False) -> Flags:
        """Add the rows in turn and flag those accepted. With `stop`, try none after the first refusal."""
        if len(matrix.ones) and not 0 <= matrix.ones.min() <= matrix.ones.max() < self.width:
            raise IndexError(f"a row names a column outside 0 to {self.width - 1}")
        if self._cut is not None:
            matrix = _avoiding(matrix, self._cut)
        accepted = np.zeros(len(matrix), np.bool_)
        add_rows(self._nodes, self._work, matrix.offsets, matrix.ones, accepted, stop)
        return accepted

    def shape(self) -> Shape:
        """A snapshot to ask about orders. It does not depend on the order in which rows were added."""
        children = self._children()
        rigid = frozenset(node for node in children if self._nodes["kind"][node] == Q_NODE)
        lowest = {column: column for column in range(self.width)}
        for node, below in reversed(children.items()):
            if node not in rigid:
                below.sort(key=lowest.__getitem__)
            elif lowest[below[0]] > lowest[below[-1]]:
                below.reverse()
            lowest[node] = min((lowest[child] for child in below), default=0)
        if self._cut is not None:
            children[self.width].insert(0, self._cut)
        return Shape(self.width, self._cut is not None, children, rigid)

    def _children(self) -> dict[int, list[int]]:
        first, left, right = (self._nodes[link].tolist() for link in ("first", "left", "right"))
        children: dict[int, list[int]] = {}
        parents = [self.width]
        for parent in parents:
            children[parent] = []
            previous, child = int(NONE), first[parent]
            while child >= 0:
                children[parent].append(child)
                previous, child = child, right[child] if left[child] == previous else left[child]
            parents += [child for child in children[parent] if child > self.width]
        return children


def _avoiding(matrix: BinaryMatrix, column: int) -> BinaryMatrix:
    """The matrix with each row that holds the column replaced by its complement."""
    holders = np.searchsorted(matrix.offsets, np.flatnonzero(matrix.ones == column), side="right") - 1
    if not len(holders):
        return matrix
    complements = BinaryMatrix.of_dense(~matrix.take_rows(holders).dense())
    rows = np.arange(len(matrix))
    rows[holders] = len(matrix) + np.arange(len(holders))
    return matrix.stacked_on(complements).take_rows(rows)
