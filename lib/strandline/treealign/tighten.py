"""Make each branch's two rows an optimal alignment, so that the cost is that of the sequences themselves."""

import numpy as np

from strandline.arrays import Codes, Flags
from strandline.jit import in_threads
from strandline.treealign.distances import Distances
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import GAP, Leaves

_MOST_CELLS = 4e8  # for one branch


def tighten(problem: Problem, layout: Layout, threads: int) -> Layout:
    """No sequence changes. Branches too long to align exactly stay as they are."""
    costs, parents = problem.costs, problem.parents
    branches, rows = problem.tally(layout).branches.tolist(), np.ascontiguousarray(layout.states.T)

    def is_slack(node: int) -> bool:
        pair = Distances(Leaves(costs.alphabet, rows[[parents[node], node]].T), costs)
        cost = branches[node]
        return pair.work(0, 1, cost) <= _MOST_CELLS and pair.exact(0, 1, cost) < cost

    suspects = [node for node, cost in enumerate(branches) if cost > costs.gap_open + costs.gap_extend]
    for node, slack in zip(suspects, in_threads(is_slack, suspects, threads)):
        if slack:
            layout = problem.splice(
                layout, _with_branch_realigned(problem, layout, node), same_ancestors=True
            )
    return layout


def branch_steps(problem: Problem, parent: Codes, child: Codes) -> tuple[Flags, Flags]:
    """For each column of an optimal alignment of two rows, whether each has a letter in it."""
    from strandline.pairwise.align import align_pair
    from strandline.pairwise.fronts import FIRST, SECOND

    steps = align_pair(parent[parent != GAP] - 1, child[child != GAP] - 1, problem.costs.scoring).steps
    return steps != SECOND, steps != FIRST


def _with_branch_realigned(problem: Problem, layout: Layout, node: int) -> Layout:
    """Each half of the tree moves as a whole. A column in which its end has a gap goes before the next."""
    tree, leaves = problem.tree, layout.cells.shape[1]
    below = np.arange(len(tree)) == node
    for lower in reversed(range(node)):
        below[lower] = below[tree.parents[lower]]
    ends = layout.states[:, tree.parents[node]], layout.states[:, node]
    keys = []
    for half, (end, has_letter) in enumerate(zip(ends, branch_steps(problem, *ends))):
        letters = end != GAP
        steps = np.append(np.flatnonzero(has_letter), len(has_letter))[np.cumsum(letters) - letters]
        own = 1 + half * len(end) + np.arange(len(end))
        keys.append((steps + letters) * (2 * len(end) + 1) + np.where(letters, 0, own))
    order, places = np.unique(keys, return_inverse=True)
    cells, states = np.zeros((len(order), leaves), np.uint8), np.zeros((len(order), len(tree)), np.uint8)
    for place, nodes in zip(places.reshape(2, -1), (~below, below)):
        states[np.ix_(place, nodes)] = layout.states[:, nodes]
        cells[np.ix_(place, nodes[:leaves])] = layout.cells[:, nodes[:leaves]]
    used = cells.any(axis=1) | states.any(axis=1)
    return Layout(cells[used], states[used])
