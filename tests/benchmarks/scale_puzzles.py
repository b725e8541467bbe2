"""Scale checks for the PQ-tree and for exact superstrings. Each returns its CPU seconds."""

import time

import numpy as np

from strandline.mapping.matrix import BinaryMatrix
from strandline.mapping.pqtree import PQTree


def decide_interval_matrix(width=100_000, height=500_000, ones_a_row=20, circular=False):
    rng = np.random.default_rng(1)
    hidden = rng.permutation(width).astype(np.int32)
    starts = rng.integers(0, width if circular else width - ones_a_row + 1, height)
    ones = np.sort(hidden[(starts[:, None] + np.arange(ones_a_row)) % width]).ravel()
    matrix = BinaryMatrix(width, np.arange(height + 1) * ones_a_row, ones)
    PQTree(2).add([0])  # loads the kernel
    began = time.process_time()
    order = PQTree.of(matrix, circular).shape().frontier()
    seconds = time.process_time() - began
    assert matrix.blocks(np.array(order)).max() <= 1 + circular
    return seconds
