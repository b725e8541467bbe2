"""The shortest superstring of a small set, as the heaviest path through all its overlaps."""

import numpy as np

from strandline.arrays import Ints
from strandline.jit import kernel
from strandline.superstring.strings.index import (
    NONE,
    ZERO,
    Index,
    admit,
    bucket_of,
    file_prefixes,
    shared_length,
    shorten,
)
from strandline.superstring.strings.joining import Chain
from strandline.tours.branching import Heaviest, heaviest_paths
from strandline.tours.graph import Graph


def overlap_matrix(index: Index) -> Ints:
    """The longest proper suffix of each string that is a proper prefix of each."""
    count = len(index.prefixes)
    overlaps = np.zeros((count, count), np.int64)
    _all_overlaps(index, np.arange(count, dtype=np.int32), overlaps)
    return overlaps


def search_exactly(index: Index, mirror: int, known: Chain, budget: float) -> tuple[Chain, Heaviest]:
    """The best chain, and the proof, in which port 2i is a string's head and port 2i + 1 its tail."""
    overlaps = overlap_matrix(index)
    if mirror:  # to enter by the tail is to read the other strand
        gains = overlaps[np.arange(len(overlaps)) ^ 1]
    else:
        gains = np.zeros((2 * len(overlaps), 2 * len(overlaps)), np.int64)
        gains[1::2, ::2], gains[::2, 1::2] = overlaps, overlaps.T
    graph = Graph.of(gains, ports=2)
    heaviest = heaviest_paths(graph, known.saved, budget=budget)
    chain = graph.walk(heaviest.chosen) // (1 if mirror else 2)
    met = Chain(chain, np.append(overlaps[chain[:-1], chain[1:]], 0))
    return met if met.saved > known.saved else known, heaviest


@kernel
def _all_overlaps(index: Index, strings: Ints, overlaps: Ints) -> None:
    letters, offsets, powers, prefixes, suffixes, buckets, earlier = index
    admitted = ZERO
    for k in range(len(powers) - 2, 0, -1):
        admitted = admit(index, admitted, k)
        shorten(index, strings[:admitted], strings[:admitted], k)
        size = file_prefixes(index, strings[:admitted])
        for tail in range(admitted):
            head = buckets[bucket_of(suffixes[tail], size)]
            while head != NONE:
                is_candidate = overlaps[tail, head] == 0 and prefixes[head] == suffixes[tail]
                if is_candidate and shared_length(letters, offsets[tail + 1] - k, offsets[head], k) == k:
                    overlaps[tail, head] = k
                head = earlier[head]
