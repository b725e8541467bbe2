import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.treealign import proof
from strandline.treealign.distances import Distances
from strandline.treealign.leaves import leaves_of
from strandline.treealign.packing import Packing
from strandline.treealign.proof import prove
from strandline.treealign.round_trip import shortest_trip_bound
from strandline.treealign.solve import align_tree
from tests.phylogeny.shapes import all_trees, from_nested, random_tree
from tests.treealign import plain
from tests.treealign.plain import AFFINE, COSTS, UNIT, evolved, padded

NAMES = [str(node) for node in range(99)]
metrics = st.sampled_from([costs.metric() for costs in COSTS])


@settings(max_examples=200)
@given(st.text("ACGT", max_size=40), st.text("AC", max_size=40), metrics, st.integers(0, 30))
def test_a_distance_is_exact_under_any_limit_above_it(a, b, costs, spare):
    expected = plain.distance(a, b, costs)
    distances = Distances(padded([a, b]), costs)
    assert distances.exact(0, 1, expected + spare) == distances.near(0, 1, expected + spare) == expected


@settings(max_examples=100)
@given(st.text("ACGNR", max_size=4), st.text("ACGNR", max_size=4), metrics)
def test_unknown_cells_never_raise_a_distance_above_their_best_reading(a, b, costs):
    best = min(plain.distance(x, y, costs) for x in plain.completions(a) for y in plain.completions(b))
    found = Distances(padded([a, b]), costs).exact(0, 1, best)
    assert found <= best if costs.gap_open else found == best


@given(st.integers(0, 999), metrics, st.integers(0, 40))
def test_counting_words_stays_below_the_distance(seed, costs, unknown):
    rows = evolved(from_nested([0, 1]), 400, np.random.default_rng(seed), changes=8, indels=2)[:2]
    rows[1] = rows[1][:99] + "N" * unknown + rows[1][99 + unknown :]
    distances = Distances(leaves_of(rows, [], "dna", "gaps"), costs)
    assert (0 if unknown else 1) <= distances.by_words(0, 1) <= distances.exact(0, 1, 9999)


@given(st.lists(st.text("ACGTNR", max_size=12), min_size=3, max_size=3), metrics)
def test_a_triple_costs_what_its_best_median_does(sequences, costs):
    exact = align_tree(from_nested([0, 1, 2]), padded(sequences), costs.linear(0), "exact")
    assert costs.value(Distances(padded(sequences), costs).triple((0, 1, 2))) == exact.cost


@pytest.mark.parametrize("costs", [UNIT, AFFINE])
def test_row_generation_reaches_the_programme_of_all_pairs(costs):
    rng = np.random.default_rng(1)
    tree = random_tree(14, rng, most_children=3)
    aligned = align_tree(
        tree, leaves_of(evolved(tree, 900, rng, 60, 3)[:14], [], "dna", "gaps"), costs, effort=0
    )
    distances, packing = Distances(aligned.leaves, costs), Packing(tree)
    pairs = list(itertools.combinations(range(14), 2))
    packing.require(pairs, [distances.exact(a, b, 9999) for a, b in pairs])
    assert prove(aligned, costs, NAMES).lower_bound == packing.bound < aligned.cost


def test_a_triple_proves_what_pairs_cannot():
    aligned = align_tree(from_nested([0, 1, 2]), padded(["AAAA", "CCCC", "GGGG"]), UNIT)
    assert prove(aligned, UNIT, NAMES).lower_bound == aligned.cost == 8  # pairs give 6


def test_pairs_past_the_budget_are_bounded_by_their_words(monkeypatch):
    monkeypatch.setattr(proof, "_PAIR_CELLS", 0)
    monkeypatch.setattr(proof, "_PAIR_CELLS_PER_LETTER", 0)
    tree = from_nested([[0, 1], [2, 3]])
    rows = evolved(tree, 8000, np.random.default_rng(2), changes=100, indels=0)[:4]
    aligned = align_tree(tree, leaves_of(rows, [], "dna", "gaps"), AFFINE)
    proven = prove(aligned, AFFINE, NAMES)
    assert {group["by"] for group in proven.certificate["this_topology"]} == {"words"}
    assert 0.7 * aligned.cost < proven.lower_bound < aligned.cost


@settings(max_examples=20)
@given(st.lists(st.text("ACGT", max_size=4), min_size=4, max_size=4), st.sampled_from([UNIT, AFFINE]))
def test_the_bound_for_every_topology_is_below_each_optimum(sequences, costs):
    optima = [align_tree(tree, padded(sequences), costs, "exact") for tree in all_trees(4)]
    bound = prove(optima[0], costs, NAMES, any_topology=True).lower_bound
    farthest = max(plain.distance(a, b, costs) for a, b in itertools.combinations(sequences, 2))
    assert farthest <= bound <= min(aligned.cost for aligned in optima)


@given(st.integers(3, 7), st.integers(0, 999))
def test_one_trees_come_close_to_the_shortest_round_trip(count, seed):
    points = np.random.default_rng(seed).integers(99, size=(count, 3))
    distances = np.abs(points[:, None] - points).sum(axis=2).astype(float)
    trips = ([0, *order] for order in itertools.permutations(range(1, count)))
    shortest = min(distances[trip, np.roll(trip, 1)].sum() for trip in trips)
    assert 0.95 * shortest <= shortest_trip_bound(distances, 1.3 * shortest)[0] <= shortest
