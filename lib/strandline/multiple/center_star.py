"""Centre-star alignment: every sequence is aligned optimally to the one nearest to all the others.

If costs obey the triangle inequality, the sum-of-pairs cost of k sequences is at most 2 - 2 / k times
the sum of their optimal pairwise costs, and so at most that many times the optimum.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.jit import in_threads
from strandline.pairwise.align import align_pair, best_score
from strandline.pairwise.fronts import FIRST, SECOND
from strandline.pairwise.scoring import Scoring


def pairwise_scores(sequences: Sequence[Codes], scoring: Scoring, threads: int = 1) -> Ints:
    """Optimal global scores, with 0 on the diagonal."""
    pairs = list(combinations(sequences, 2))
    scores = np.zeros((len(sequences), len(sequences)), np.int64)
    scores[np.triu_indices(len(sequences), 1)] = in_threads(
        lambda pair: best_score(*pair, scoring), pairs, threads
    )
    return scores + scores.T


def center_star(sequences: Sequence[Codes], scoring: Scoring, threads: int = 1) -> Flags:
    center = sequences[pairwise_scores(sequences, scoring, threads).sum(axis=1).argmax()]
    paths = in_threads(lambda other: align_pair(center, other, scoring).steps, sequences, threads)
    # Slot i holds what is inserted before the centre's letter i, and is as wide as its longest insertion.
    slots = [np.cumsum(steps != SECOND)[steps == SECOND] for steps in paths]
    widths = np.max([np.bincount(own, minlength=len(center) + 1) for own in slots], axis=0)
    ends = np.cumsum(widths) + np.arange(len(center) + 1)
    layout = np.zeros((len(sequences), ends[-1]), bool)
    for row, steps, own in zip(layout, paths, slots):
        row[ends[:-1]] = steps[steps != SECOND] != FIRST
        rank_in_slot = np.arange(len(own)) - np.searchsorted(own, own)
        row[(ends - widths)[own] + rank_in_slot] = True
    return layout
