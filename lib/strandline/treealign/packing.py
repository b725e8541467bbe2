"""The linear programme behind the bound for one topology.

Give each branch a length, so that the branches which join each group of leaves are together as long as
that group must cost, and make the total least. Any tree alignment's branch costs are such lengths. The
dual weighs the groups so that no branch bears more than 1, and is the proof.
"""

from math import ceil
from typing import TypeAlias

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.phylogeny.topology import preorder
from strandline.phylogeny.tree import Tree

Group: TypeAlias = tuple[int, ...]

SLACK = 1e-6
_GRAIN = 2**-30


class Packing:
    """Groups are added as they are found wanting, and each solution starts from the last."""

    def __init__(self, tree: Tree) -> None:
        import highspy

        self.tree = tree
        self.costs: dict[Group, int] = {}
        self.lengths: Floats = np.zeros(len(tree))
        self._parents = tree.parents.tolist()
        self._solver = highspy.Highs()
        self._solver.setOptionValue("output_flag", False)
        self._solver.setOptionValue("threads", 1)
        self._solver.addVars(len(tree), np.zeros(len(tree)), np.full(len(tree), np.inf))
        self._solver.changeColsCost(len(tree), np.arange(len(tree), dtype=np.int32), np.ones(len(tree)))
        self._order = [node for node in preorder(tree) if node < tree.leaf_count]

    @property
    def bound(self) -> int:
        return ceil(self.lengths.sum() - SLACK)

    def require(self, groups: list[Group], costs: list[int]) -> None:
        """Add groups or change their costs, and solve again."""
        rows = {group: row for row, group in enumerate(self.costs)}
        for group, cost in zip(groups, costs):
            if group not in rows:
                branches = self._branches(group)
                self._solver.addRow(cost, np.inf, len(branches), branches, np.ones(len(branches)))
            elif cost != self.costs[group]:
                self._solver.changeRowBounds(rows[group], cost, np.inf)
            self.costs[group] = cost
        self._solver.run()
        self.lengths = np.array(self._solver.getSolution().col_value)

    def weights(self) -> dict[Group, float]:
        """The dual solution, mended where the solver's rounding overloads a branch."""
        weights = np.maximum(self._solver.getSolution().row_dual, 0)
        weights = np.rint(weights / _GRAIN) * _GRAIN
        loads = np.zeros(len(self.tree))
        for group, weight in zip(self.costs, weights):
            loads[self._branches(group) if weight else []] += weight
        weights /= max(loads.max(), 1)
        return {group: weight for group, weight in zip(self.costs, weights.tolist()) if weight}

    def round_trip(self) -> list[Group]:
        """Leaves that are neighbours on a walk round the tree. Their paths use every branch twice."""
        pairs = zip(self._order, self._order[1:] + self._order[:1])
        return sorted({(min(pair), max(pair)) for pair in pairs})

    def _branches(self, group: Group) -> Ints:
        tops, branches = set(group), []
        while len(tops) > 1:
            branches.append(lowest := min(tops))
            tops = tops - {lowest} | {self._parents[lowest]}
        return np.array(branches, np.int32)


def path_lengths(tree: Tree, lengths: Floats) -> Floats:
    """Between every two leaves."""
    paths = np.zeros((tree.leaf_count, tree.leaf_count))
    below = {leaf: (np.array([leaf]), np.zeros(1)) for leaf in range(tree.leaf_count)}
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        leaves, depths = below.pop(node)
        depths = depths + lengths[node]
        if parent in below:
            others, their_depths = below[parent]
            paths[np.ix_(leaves, others)] = depths[:, None] + their_depths
            leaves, depths = np.concatenate([others, leaves]), np.concatenate([their_depths, depths])
        below[parent] = leaves, depths
    return paths + paths.T
