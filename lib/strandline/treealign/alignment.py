"""A finished tree alignment: every node's row, and what the changes between them cost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strandline.arrays import Codes, Flags, Floats
from strandline.phylogeny.history import runs
from strandline.phylogeny.tree import Tree
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import GAP, Leaves, Symbols, symbols_of

_ACCESSORY = 1000  # columns; a shorter stretch that most leaves lack is more likely a dip in their reads
_WHOLE = 0.75  # of the longest leaf


@dataclass(frozen=True, eq=False)
class TreeAlignment:
    """Matrices are [node, column], in the tree's order, and letters are ASCII."""

    tree: Tree
    leaves: Leaves
    states: Codes  # [column, node]
    edge_costs: Floats  # of the branch above each node
    cost: float
    proven_optimal: bool

    @cached_property
    def rows(self) -> Codes:
        """The leaves as they came in. An ancestor is unknown where all leaves are, and in a long block
        that most leaves lack, unless it lies between two that have it."""
        return symbols_of(self.leaves.alphabet).written[self._symbols]

    @cached_property
    def unknown(self) -> Flags:
        return symbols_of(self.leaves.alphabet).unknown(self._symbols)

    @cached_property
    def _symbols(self) -> Codes:
        symbols, cells = symbols_of(self.leaves.alphabet), self.leaves.cells
        rows = self.states.T.copy()
        blank = np.flatnonzero(~self.states.any(axis=1))
        rows[:, blank[symbols.unknown(cells[blank]).all(axis=1)]] = symbols.unknown_letter
        for start, stop in runs(_is_mostly_missing(self.leaves).view(np.int8)):
            if stop - start >= _ACCESSORY:
                part = Layout(cells[start:stop], self.states[start:stop])
                rows[:, start:stop][_mere_copies(self.tree, part, symbols)] = symbols.missing
        rows[: cells.shape[1]] = cells.T
        return rows


def _is_mostly_missing(leaves: Leaves) -> Flags:
    """A partial genome has no say, and no genome has one beyond its ends."""
    missing = symbols_of(leaves.alphabet).missing
    lengths = np.count_nonzero((leaves.cells != missing) & (leaves.cells != GAP), axis=0)
    lead = np.zeros(len(leaves.cells), np.int32)
    for row in leaves.cells.T[lengths >= _WHOLE * lengths.max()]:
        present = row != missing
        reached = np.logical_or.accumulate(present) & np.logical_or.accumulate(present[::-1])[::-1]
        lead += reached & ~present
        lead -= present
    return lead > 0


def _mere_copies(tree: Tree, layout: Layout, symbols: Symbols) -> Flags:
    """As [node, column], the cells that lie between no two known leaves and only repeat a neighbour.

    Were they written, every ancestor would hold each block that any one genome has.
    """
    cells, states = layout.cells.T, layout.states.T
    known = np.zeros(states.shape, np.int32)
    known[: len(cells)] = ~symbols.unknown(cells)
    sure = ((cells == states[: len(cells)]) | symbols.unknown(cells)).all(axis=0)
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        known[parent] += known[node]
    outside = known == 0
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        outside[parent] |= known[node] == known[-1]
        sure &= (states[node] == states[parent]) | ((known[node] > 0) & (known[node] < known[-1]))
    return outside & sure


def finished(problem: Problem, layout: Layout, proven_optimal: bool = False) -> TreeAlignment:
    """Each unknown cell takes its parent's state, and columns with no letter to show are dropped."""
    costs = problem.costs
    symbols = symbols_of(costs.alphabet)
    cells, states = layout.cells, layout.states.copy()
    for leaf, parent in enumerate(problem.parents[: problem.tree.leaf_count]):
        np.copyto(states[:, leaf], states[:, parent], where=symbols.unknown(cells[:, leaf]))
    shown = (states != GAP).any(axis=1) | (cells == symbols.unknown_letter).any(axis=1)
    layout = Layout(cells[shown], states[shown])
    branches = problem.tally(layout).branches
    leaves, cost = Leaves(costs.alphabet, layout.cells), costs.value(int(branches.sum()))
    return TreeAlignment(problem.tree, leaves, layout.states, costs.value(branches), cost, proven_optimal)
