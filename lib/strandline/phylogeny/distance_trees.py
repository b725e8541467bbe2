"""Binary trees from a matrix of distances. Ties go to the earliest pair."""

import numpy as np

from strandline.arrays import Floats
from strandline.phylogeny.topology import build_tree
from strandline.phylogeny.tree import Tree


def neighbor_joining(distances: Floats) -> Tree:
    """Saitou and Nei's tree, exact on additive distances. The root is halfway along the last join."""
    forest = _Forest(distances)
    while len(forest.tops) > 1:
        table = forest.table
        spread = table.sum(axis=1) / max(len(table) - 2, 1)
        i, j = _least_pair(table - spread - spread[:, None])
        gap = table[i, j]
        to_i = min(max((gap + spread[i] - spread[j]) / 2, 0.0), max(gap, 0.0))
        forest.join(i, j, to_i, gap - to_i, (table[i] + table[j] - gap) / 2)
    return forest.tree()


def upgma(distances: Floats) -> Tree:
    """Average-linkage clustering: a rooted tree with all leaves equally deep."""
    forest = _Forest(distances)
    sizes = dict.fromkeys(forest.tops, 1)
    heights = dict.fromkeys(forest.tops, 0.0)
    while len(forest.tops) > 1:
        table = forest.table
        i, j = _least_pair(table)
        a, b, height = forest.tops[i], forest.tops[j], table[i, j] / 2
        average = (sizes[a] * table[i] + sizes[b] * table[j]) / (sizes[a] + sizes[b])
        node = forest.join(i, j, height - heights[a], height - heights[b], average)
        sizes[node], heights[node] = sizes[a] + sizes[b], height
    return forest.tree()


def _least_pair(table: Floats) -> tuple[int, int]:
    np.fill_diagonal(table, np.inf)
    i, j = sorted(divmod(int(table.argmin()), len(table)))
    np.fill_diagonal(table, 0.0)
    return i, j


class _Forest:
    """The subtrees not yet joined, and the distances between them."""

    def __init__(self, distances: Floats) -> None:
        self.table = np.array(distances, np.float64)
        self.tops = list(range(len(distances)))
        self._leaves = range(len(distances))
        self._parents = [-1] * len(distances)
        self._lengths = [0.0] * len(distances)

    def join(self, i: int, j: int, to_i: float, to_j: float, distances: Floats) -> int:
        """Join rows i < j under a new node, which takes row i. The last row fills the hole at j."""
        node = len(self._parents)
        for row, length in ((i, to_i), (j, to_j)):
            self._parents[self.tops[row]] = node
            self._lengths[self.tops[row]] = max(length, 0.0)
        self._parents.append(-1)
        self._lengths.append(0.0)
        table = self.table
        table[i] = table[:, i] = distances
        table[i, i] = 0.0
        table[j] = table[-1]
        table[:, j] = table[:, -1]
        self.tops[i], self.tops[j] = node, self.tops[-1]
        self.table = table[:-1, :-1]
        self.tops.pop()
        return node

    def tree(self) -> Tree:
        return build_tree(self._parents, self._lengths, self._leaves)[0]
