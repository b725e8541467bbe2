"""Compiles the kernels of parsimony and likelihood."""

import numpy as np

from strandline.pairwise.scoring import DNA
from strandline.phylogeny.inference import infer_tree


def warm_up() -> None:
    rows = np.array([DNA.encode(row) for row in ("AACGT", "AACGA", "CCCGT", "CCCTT")])
    infer_tree(rows, DNA, "likelihood", seed=1)
