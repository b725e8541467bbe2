"""A bound for every topology. A walk round any tree uses each branch twice and visits every leaf, so no
tree costs less than half the shortest round trip, which Held and Karp's 1-trees bound in turn."""

import numpy as np

from strandline.arrays import Floats, Ints

_STEPS = 300
_PATIENCE = 10


def shortest_trip_bound(distances: Floats, ceiling: float) -> tuple[float, Floats]:
    """The bound and the penalty for each leaf that proves it. Some round trip is at most `ceiling` long."""
    penalties = np.zeros(len(distances))
    if len(distances) < 3:
        return float(distances.sum()), penalties
    best, best_penalties, pace, stalled = -np.inf, penalties, 1.0, 0
    for _ in range(_STEPS):
        length, degrees = _one_tree(distances + penalties + penalties[:, None])
        bound, excess = length - 2 * penalties.sum(), degrees - 2
        stalled += 1
        if bound > best:
            best, best_penalties, stalled = bound, penalties, 0
        if not excess.any() or bound >= ceiling:
            break
        if stalled > _PATIENCE:
            pace, stalled = pace / 2, 0
        # Multiples of 1/1024 add up without rounding.
        penalties = penalties + np.rint(1024 * pace * (ceiling - bound) * excess / (excess @ excess)) / 1024
    return float(best), best_penalties


def _one_tree(weights: Floats) -> tuple[float, Ints]:
    """A minimum spanning tree of all leaves but 0, and the two lightest edges from 0."""
    degrees = np.zeros(len(weights), np.int64)
    ends = 1 + np.argsort(weights[0, 1:], kind="stable")[:2]
    degrees[0], degrees[ends], length = 2, 1, weights[0, ends].sum()
    waiting = np.arange(len(weights)) > 1
    nearest, reach = np.ones(len(weights), np.int64), weights[1].copy()
    while waiting.any():
        leaf = int(np.where(waiting, reach, np.inf).argmin())
        length += reach[leaf]
        degrees[[leaf, nearest[leaf]]] += 1
        waiting[leaf] = False
        closer = weights[leaf] < reach
        nearest[closer], reach[closer] = leaf, weights[leaf, closer]
    return float(length), degrees
