"""Ancestors for a tree, by the method asked for."""

from strandline.phylogeny.tree import Tree
from strandline.treealign.alignment import TreeAlignment, finished
from strandline.treealign.costs import Costs
from strandline.treealign.improve import improve
from strandline.treealign.layout import Problem
from strandline.treealign.leaves import Leaves

DEFAULT_EFFORT = 4


def align_tree(
    tree: Tree,
    leaves: Leaves,
    costs: Costs,
    method: str = "direct",
    effort: int = DEFAULT_EFFORT,
    seed: int = 1,
    threads: int = 1,
) -> TreeAlignment:
    problem = Problem(tree, costs)
    return finished(problem, improve(problem, problem.start(leaves.cells), effort, seed, threads))
