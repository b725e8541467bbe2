"""A finished tree alignment: every node's row, and what the changes between them cost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strandline.arrays import Codes, Flags, Floats
from strandline.phylogeny.tree import Tree
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import GAP, Leaves, symbols_of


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
        """The leaves as they came in. Ancestors have N only in columns where no leaf is known."""
        return symbols_of(self.leaves.alphabet).written[self._symbols]

    @cached_property
    def unknown(self) -> Flags:
        return symbols_of(self.leaves.alphabet).unknown(self._symbols)

    @cached_property
    def resolved(self) -> Codes:
        """With unknown and ambiguous cells in their cheapest state: a row differs from its parent's only
        where something changed."""
        return symbols_of(self.leaves.alphabet).written[np.ascontiguousarray(self.states.T)]

    @cached_property
    def _symbols(self) -> Codes:
        symbols, cells = symbols_of(self.leaves.alphabet), self.leaves.cells
        rows = self.states.T.copy()
        blank = np.flatnonzero(~self.states.any(axis=1))
        rows[:, blank[symbols.unknown(cells[blank]).all(axis=1)]] = symbols.unknown_letter
        rows[: cells.shape[1]] = cells.T
        return rows


def finished(problem: Problem, layout: Layout, proven_optimal: bool = False) -> TreeAlignment:
    """The layout without the columns in which no node has a letter to show."""
    costs = problem.costs
    symbols = symbols_of(costs.alphabet)
    shown = (layout.states != GAP).any(axis=1) | (layout.cells == symbols.unknown_letter).any(axis=1)
    layout = Layout(layout.cells[shown], layout.states[shown])
    branches = problem.tally(layout).branches
    leaves, cost = Leaves(costs.alphabet, layout.cells), costs.value(int(branches.sum()))
    return TreeAlignment(problem.tree, leaves, layout.states, costs.value(branches), cost, proven_optimal)
