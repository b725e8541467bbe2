"""The cheapest lifted alignment: every ancestor is a copy of one of its children.

If the costs obey the triangle inequality, it costs at most twice the optimum.
"""

from itertools import combinations

import numpy as np

from strandline.arrays import Codes, Floats, Ints
from strandline.jit import in_threads
from strandline.pairwise.align import best_score
from strandline.phylogeny.tree import Tree
from strandline.treealign.costs import TooLarge
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import GAP, Leaves
from strandline.treealign.packing import path_lengths
from strandline.treealign.tighten import branch_steps

_MOST_CELLS = 2e11
_MOST_LEAVES = 300
_MOST_COST = 1 << 27


def lifted_layout(problem: Problem, leaves: Leaves, threads: int) -> Layout:
    """Unknown cells are first read as the states that are cheapest in their present columns."""
    tree, costs, start = problem.tree, problem.costs, problem.start(leaves.cells)
    _refuse_if_large(problem, start)
    readings = [start.states[leaves.cells[:, leaf] != GAP, leaf] for leaf in range(tree.leaf_count)]
    letters = [reading[reading != GAP] - 1 for reading in readings]
    scoring = costs.scoring
    pairs = list(combinations(range(tree.leaf_count), 2))
    distances = np.zeros((tree.leaf_count, tree.leaf_count))
    scores = in_threads(lambda pair: best_score(letters[pair[0]], letters[pair[1]], scoring), pairs, threads)
    distances[np.triu_indices(tree.leaf_count, 1)] = np.negative(scores)
    sources = _best_lifting(tree, distances + distances.T)

    rows = [readings[leaf] if leaf == node else letters[leaf] + 1 for node, leaf in enumerate(sources)]
    places = {tree.root: np.arange(len(rows[-1]))}
    width = len(rows[-1])
    for node in reversed(range(tree.root)):
        parent = int(tree.parents[node])
        partners, inserted = _partners(problem, rows[parent], rows[node])
        width = _place_child(places, width, node, parent, partners, inserted)
    states, cells = np.zeros((width, len(tree)), np.uint8), np.zeros((width, tree.leaf_count), np.uint8)
    for node, row in enumerate(rows):
        states[places[node], node] = row
    for leaf in range(tree.leaf_count):
        cells[places[leaf], leaf] = leaves.sequence(leaf)
    return problem.read_leaves(cells, states)


def _refuse_if_large(problem: Problem, start: Layout) -> None:
    tree, costs, width = problem.tree, problem.costs, len(start.cells)
    if tree.leaf_count <= _MOST_LEAVES and 2 * width * (costs.steps.max() + costs.gap_open) < _MOST_COST:
        bands = path_lengths(tree, problem.tally(start).branches / costs.gap_extend)
        if np.minimum(bands + 100, width).sum() / 2 * width <= _MOST_CELLS:
            return
    raise TooLarge(
        "the lifted method aligns every two sequences, and these are too many or too long for that "
        f"(it takes up to {_MOST_LEAVES} close genomes of 30 kb, or about 50 distant ones of 16 kb)"
    )


def _best_lifting(tree: Tree, distances: Floats) -> list[int]:
    """The leaf that each node copies."""
    count = tree.leaf_count
    subtree = np.full((len(tree), count), np.inf)  # [node, the leaf that it copies]
    subtree[np.arange(count), np.arange(count)] = 0
    for node in range(count, len(tree)):
        own = subtree[tree.children[node]]
        facing = np.array([(costs + distances).min(axis=1) for costs in own])
        subtree[node] = (own - facing).min(axis=0) + facing.sum(axis=0)
    sources = [int(subtree[-1].argmin())] * len(tree)
    for node in reversed(range(tree.root)):
        above = sources[tree.parents[node]]
        sources[node] = (
            above if subtree[node, above] < np.inf else int((subtree[node] + distances[above]).argmin())
        )
    return sources


def _partners(problem: Problem, parent: Codes, row: Codes) -> tuple[Ints, Ints]:
    """For each cell of a child's row, the parent's letter that it faces, or precedes if it is inserted."""
    in_parent, in_child = branch_steps(problem, parent, row)
    passed: Ints = np.cumsum(in_parent) - in_parent
    partners, inserted = np.full(len(row), len(parent)), row == GAP
    partners[~inserted], inserted[row != GAP] = passed[in_child], ~in_parent[in_child]
    return np.minimum.accumulate(partners[::-1])[::-1], inserted


def _place_child(
    places: dict[int, Ints], width: int, child: int, parent: int, partners: Ints, inserted: Ints
) -> int:
    """Give a child's cells their columns, making room for its insertions. Returns the new width."""
    columns = np.append(places[parent], width)[partners]
    new_before = columns[inserted]
    for node, old in places.items():
        places[node] = old + np.searchsorted(new_before, old, side="right")
    places[child] = columns + np.cumsum(inserted) - inserted
    return width + len(new_before)
