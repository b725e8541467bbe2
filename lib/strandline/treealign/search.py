"""Search topologies on the tree-alignment cost itself.

An alignment made for one tree favours that tree. So each neighbour is first priced on the present
columns, which is quick and never too low, and the most promising are aligned again before they are judged.
"""

import logging
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from strandline.arrays import Codes
from strandline.jit import in_threads
from strandline.phylogeny.topology import resolve, splits, spr_neighbours
from strandline.phylogeny.tree import Tree
from strandline.treealign.costs import Costs
from strandline.treealign.improve import Pass, Sweeper, improve
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import Leaves
from strandline.treealign.tours import random_tour

_CELLS_PER_ROUND = 2.5e6  # nodes times columns times states / 5, over all the trees that are aligned again
_LEAST_TRIES, _MOST_TRIES = 4, 24
_PRICED_PER_TRY = 12
_RADIUS = 4

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class _Candidate:
    tree: Tree
    layout: Layout
    cost: int


def search_tree(
    start: Tree, leaves: Leaves, costs: Costs, effort: int, seed: int, threads: int = 1
) -> tuple[Tree, Leaves]:
    """A binary tree with lengths in cost per column, and the leaves aligned for it.

    A tabu search: it always steps to the best neighbour that it has not stood on, even a dearer one.
    """
    problem = Problem(resolve(start)[0], costs)
    layout = improve(problem, problem.start(leaves.cells), 0, seed, threads)
    best = walk = _Candidate(problem.tree, layout, problem.cost(layout))
    size = max(layout.states.size * len(costs.steps) / 5, 1)
    tries = int(np.clip(_CELLS_PER_ROUND / (10 * size), _LEAST_TRIES, _MOST_TRIES))
    patience = 1 + int(effort * np.clip(_CELLS_PER_ROUND / (tries * size), 0.5, 2.5))
    visited, stalled = {frozenset(splits(walk.tree))}, 0
    while stalled < patience and best.cost:
        neighbours = _neighbours(walk, costs, visited, tries, np.random.default_rng([seed, len(visited)]))
        if not neighbours:
            break
        jobs = [(tree, [seed, len(visited), index]) for index, tree in enumerate(neighbours)]
        realigned = in_threads(partial(_realigned, walk.layout.cells, costs), jobs, threads)
        walk = min(realigned, key=lambda candidate: candidate.cost)
        visited.add(frozenset(splits(walk.tree)))
        stalled += 1
        if walk.cost < best.cost:
            best, stalled = walk, 0
            log.info("step %d found a tree that costs %s", len(visited) - 1, costs.value(best.cost))
    branches = Problem(best.tree, costs).tally(best.layout).branches
    lengths = costs.value(branches) / max(len(best.layout.cells), 1)
    return replace(best.tree, lengths=lengths), Leaves(leaves.alphabet, best.layout.cells)


def _neighbours(
    around: _Candidate, costs: Costs, visited: set[frozenset[int]], tries: int, rng: np.random.Generator
) -> list[Tree]:
    """The unvisited trees one move away that are cheapest on the present columns."""
    trees = (tree for tree in spr_neighbours(around.tree, _RADIUS) if frozenset(splits(tree)) not in visited)
    near = list(islice(trees, max(_PRICED_PER_TRY * tries, len(around.tree))))
    cells = around.layout.cells
    cells = cells[(cells != cells[:, :1]).any(axis=1) | bool(costs.gap_open)]
    prices = [(problem := Problem(tree, costs)).cost(problem.start(cells)) for tree in near]
    return [near[index] for index in np.argsort(prices + rng.random(len(near)), kind="stable")[:tries]]


def _realigned(cells: Codes, costs: Costs, job: tuple[Tree, list[int]]) -> _Candidate:
    tree, seed = job
    rng, problem = np.random.default_rng(seed), Problem(tree, costs)
    sweeper = Sweeper(problem, [random_tour(tree, rng)])
    layout = problem.start(cells)
    layout = sweeper.rebuild(problem.splice(layout, sweeper.run(layout, rng, Pass.NEAR, Pass.MEDIANS)), rng)
    return _Candidate(tree, layout, problem.cost(layout))
