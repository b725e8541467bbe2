import math
from itertools import combinations, groupby, pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from strandline.multiple.library import library_of, relax
from strandline.multiple.pair_hmm import LEAST_CHANCE, Chances, Gaps, Model, Reading, posteriors
from strandline.pairwise.scoring import DNA
from tests.multiple.families import all_paths, texts, walk

MODEL = Model(np.full((4, 4), 0.5) + 2 * np.eye(4), Gaps(0.2, 0.4, 0.05, 0.9, 0.3, 0.7))


def path_weight(path, first, second, looseness):
    """Gaps in both sequences are never next to each other."""
    if "FS" in path or "SF" in path:
        return 0.0
    gaps, runs = MODEL.gaps, [(step, len(list(run))) for step, run in groupby(path)]
    weight = math.prod(MODEL.odds[first[i], second[j]] for step, i, j in walk(path) if step == "B")
    for (before, _, _), (step, i, j) in pairwise(walk(path)):
        if step != before and 0 < i < len(first) and 0 < j < len(second):
            weight *= looseness[0][i] * looseness[1][j]
    for place, (step, size) in enumerate(runs):
        kinds = [gaps[4:]] if place in (0, len(runs) - 1) else [gaps[:2], gaps[2:4]]
        if step != "B":
            weight *= sum(opening * extending ** (size - 1) for opening, extending in kinds)
    return weight


@given(texts(longest=5, shortest=1), texts(longest=5, shortest=1))
def test_posteriors_are_sums_over_all_alignments(first, second):
    first, second = DNA.encode(first), DNA.encode(second)
    looseness = [np.array([1.0, *(1 + codes[1:]), 1.0]) for codes in (first, second)]
    weights = {
        path: path_weight(path, first, second, looseness) for path in all_paths(len(first), len(second))
    }
    total, expected = sum(weights.values()), np.zeros((len(first), len(second)))
    for path, weight in weights.items():
        for step, i, j in walk(path):
            if step == "B":
                expected[i, j] += weight / total
    readings = (
        Reading(np.eye(4).take(codes, axis=1), own, [MODEL]) for codes, own in zip((first, second), looseness)
    )
    chances = posteriors(*readings, [MODEL])
    found = np.zeros_like(expected)
    found[chances.firsts, chances.seconds] = chances.values
    assert np.allclose(found, expected * (expected >= LEAST_CHANCE), atol=1e-5)


@given(st.integers(0, 10**6))
def test_relaxing_is_a_weighted_matrix_product(seed):
    rng = np.random.default_rng(seed)
    owners = np.repeat(np.arange(4), 3)
    weights = np.array([0.1, 0.2, 0.3, 0.4])[owners]
    pairs = [(p, q) for p, q in combinations(range(12), 2) if owners[p] != owners[q] and rng.random() < 0.5]
    firsts, seconds = np.array(pairs).T.copy()
    values, dense = rng.uniform(0.2, 0.4, len(pairs)).astype(np.float32), np.zeros((12, 12))
    dense[firsts, seconds] = dense[seconds, firsts] = values
    with_itself = dense + np.eye(12)
    relaxed, found = relax(library_of(Chances(firsts, seconds, values), 12), weights), np.zeros((12, 12))
    found[np.repeat(np.arange(12), np.diff(relaxed.offsets)), relaxed.partners] = relaxed.chances
    assert np.allclose(found, (with_itself * weights) @ with_itself * (dense > 0))
