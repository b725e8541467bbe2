"""Ancestors for a tree, by the method asked for."""

import logging

from strandline.phylogeny.tree import Tree
from strandline.treealign.alignment import TreeAlignment, finished
from strandline.treealign.costs import Costs
from strandline.treealign.exact import optimal_layout
from strandline.treealign.improve import improve
from strandline.treealign.layout import Problem
from strandline.treealign.leaves import Leaves
from strandline.treealign.ties import likeliest
from strandline.treealign.tighten import tighten

DEFAULT_EFFORT = 2

log = logging.getLogger(__name__)


def align_tree(
    tree: Tree,
    leaves: Leaves,
    costs: Costs,
    method: str = "direct",
    effort: int = DEFAULT_EFFORT,
    seed: int = 1,
    threads: int = 1,
) -> TreeAlignment:
    """`method` is "direct", "lifted" or "exact". The last two raise `TooLarge` past their limits."""
    problem = Problem(tree, costs)
    if method == "lifted":
        from strandline.treealign.lifted import lifted_layout

        return finished(problem, lifted_layout(problem, leaves, threads))
    if method == "exact":
        return finished(problem, likeliest(problem, optimal_layout(problem, leaves)), proven_optimal=True)
    start = problem.start(leaves.cells)
    log.info("the columns as given cost %s", costs.value(problem.cost(start)))
    layout = likeliest(problem, improve(problem, start, effort, seed, threads))
    return finished(problem, tighten(problem, layout, threads))
