"""Compiles the kernels that find and share out matches."""

import numpy as np

from strandline.multiple.genomes.matches import Joined
from strandline.multiple.genomes.runs import find_homology
from strandline.multiple.genomes.stretch import Molecule
from strandline.strings.encoding import decode


def warm_up() -> None:
    twice = Molecule("", "", 2 * decode(np.random.default_rng(0).integers(0, 4, 100, np.uint8))).whole()
    find_homology([twice], Joined([twice]), 10)
