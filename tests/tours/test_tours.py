from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.tours.branching import heaviest_paths
from strandline.tours.graph import Graph
from strandline.tours.search import TourSearch
from strandline.verify.path_proof import proven_ceiling


def symmetric(size, seed, highest):
    upper = np.triu(np.random.default_rng(seed).integers(highest, size=(size, size), dtype=np.int32), 1)
    return upper + upper.T


@given(st.integers(1, 7), st.integers(0, 999), st.sampled_from([2, 50]))
def test_heaviest_path_is_found_and_proven(size, seed, highest):
    gains = symmetric(size, seed, highest)
    weights = gains.tolist()
    best = max(sum(weights[a][b] for a, b in pairwise(order)) for order in permutations(range(size)))
    graph = Graph.of(gains)
    heaviest = heaviest_paths(graph, known=0)
    assert sum(weights[a][b] for a, b in pairwise(graph.walk(heaviest.chosen))) == best
    assert heaviest.ceiling == proven_ceiling(gains.astype(int), 1, heaviest.proof) == best


@pytest.fixture(scope="module")
def branched():
    points = np.random.default_rng(3).random((50, 2))
    gains = (1500 - 1000 * np.linalg.norm(points[:, None] - points, axis=2)).astype(int)
    return gains, heaviest_paths(Graph.of(gains), known=0)


def test_branching_closes_the_gap_of_the_linear_programme(branched):
    gains, heaviest = branched
    assert len(heaviest.proof["cases"]) > 1
    weight = Graph.of(gains).weights[heaviest.chosen].sum()
    assert weight == heaviest.ceiling == proven_ceiling(gains, 1, heaviest.proof)


def test_a_proof_that_skips_a_case_is_refused(branched):
    gains, heaviest = branched
    for cases in (heaviest.proof["cases"][:-1], heaviest.proof["cases"][1:]):
        assert proven_ceiling(gains, 1, heaviest.proof | {"cases": cases}) is None


@pytest.mark.parametrize("budget", [0, 1e7, 5e7])
def test_a_search_cut_short_still_proves_its_ceiling(branched, budget):
    gains, finished = branched
    short = heaviest_paths(Graph.of(gains), known=0, budget=budget)
    assert short.ceiling == proven_ceiling(gains, 1, short.proof) >= finished.ceiling


@given(st.integers(1, 7), st.integers(0, 999))
def test_local_search_finds_the_shortest_small_tour(size, seed):
    distances = symmetric(size, seed, 20)
    search = TourSearch(distances, np.random.default_rng(1))
    rows = distances.tolist()
    best = min(sum(rows[a][b] for a, b in pairwise([0, *rest, 0])) for rest in permutations(range(1, size)))
    tour = search.improved(search.greedy(), kicks=100)
    assert sorted(tour) == list(range(size))
    assert search.length(tour) == best
