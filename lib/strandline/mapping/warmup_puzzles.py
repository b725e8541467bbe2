"""Compiles the kernels of the PQ-tree and of gap minimisation."""

from strandline.mapping.hybridization.hamming import Table
from strandline.mapping.hybridization.solve import order_probes
from strandline.mapping.matrix import BinaryMatrix


def warm_up() -> None:
    # Two triangles have no valid order, and need cycles cut from the linear programme.
    hits = BinaryMatrix.of(6, [[0, 1], [1, 2], [0, 2], [3, 4], [4, 5], [3, 5]])
    order_probes(Table(hits, BinaryMatrix.blank(6, 6)), circular=False, screen_chimeras=False, seed=1)
