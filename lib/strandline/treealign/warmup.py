"""Compile the kernels of tree alignment."""

import numpy as np

from strandline.phylogeny.tree import Tree
from strandline.treealign.costs import costs_for
from strandline.treealign.distances import Distances
from strandline.treealign.leaves import leaves_of
from strandline.treealign.solve import align_tree


def warm_up() -> None:
    costs, leaves = costs_for("dna", {}), leaves_of(["ACGT", "A-GA"], [], "dna", "gaps")
    align_tree(Tree(np.array([2, 2, -1]), np.zeros(3)), leaves, costs, effort=0)
    Distances(leaves, costs).exact(0, 1, limit=9)
