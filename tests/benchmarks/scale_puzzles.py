"""Scale checks for the PQ-tree and for exact superstrings. Each returns its CPU seconds."""

import time

import numpy as np

from strandline.mapping.matrix import BinaryMatrix
from strandline.mapping.pqtree import PQTree
from strandline.superstring.strings.solve import shortest_superstring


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


def solve_million_fragments(count=1_000_000, genome_length=5_000_000, shortest=100, both_strands=False):
    """Strings from a random genome. In a far longer one they hardly overlap, which is slowest."""
    rng = np.random.default_rng(1)
    genome = np.frombuffer(b"ACGT", np.uint8)[rng.integers(4, size=genome_length, dtype=np.uint8)]
    genome = genome.tobytes().decode()
    starts, lengths = rng.integers(genome_length - 100, size=count), rng.integers(shortest, 101, count)
    fragments = [genome[start : start + length] for start, length in zip(starts, lengths)]
    shortest_superstring(["AGGT", "GGTC", "GTGG", "GG"])  # loads the kernels
    began = time.process_time()
    result = shortest_superstring(fragments, both_strands=both_strands)
    seconds = time.process_time() - began
    forward = zip(fragments, result.starts.tolist(), result.reverse)
    assert all(reverse or result.text.startswith(fragment, start) for fragment, start, reverse in forward)
    assert result.solution.lower_bound <= len(result.text)
    return seconds
