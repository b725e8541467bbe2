import numpy as np
import pytest

from strandline.treealign.costs import costs_for, filled_in
from tests.treealign.plain import DETOUR


def test_costs_are_whole_units_of_their_common_step():
    costs = costs_for("dna", {"substitution": {"transition": 0.5, "transversion": 1}, "gap_open": 2.25})
    assert costs.value(costs.substitution[0]).tolist() == [0, 1, 0.5, 1]
    assert (costs.value(1), costs.gap_open, costs.gap_extend) == (0.25, 9, 4)


def test_a_named_matrix_brings_gap_costs_of_its_own_scale():
    assert filled_in({"substitution": "blosum62", "gap_open": None})["gap_open"] == 11
    costs = costs_for("protein", {"substitution": "blosum62"})
    place = costs.alphabet.plain.index
    assert costs.value(costs.substitution[place("I"), [place("V"), place("W")]]).tolist() == [1, 10.5]


def test_the_metric_takes_the_cheapest_detours():
    metric = costs_for("dna", {"substitution": DETOUR}).metric().substitution
    assert metric[0, 1] == 3
    assert (metric[:, None, :] <= metric[:, :, None] + metric[None]).all()
    assert np.array_equal(metric, metric.T)


@pytest.mark.parametrize(
    ("alphabet", "settings", "message"),
    [
        ("dna", {"gap_extend": 0}, "above 0"),
        ("dna", {"substitution": 0}, "more than 0"),
        ("dna", {"substitution": 1 / 3}, "three decimals"),
        ("dna", {"gap_open": float("inf")}, "not a number"),
        ("dna", {"gap_open": 1e9}, "highest cost"),
        ("dna", {"substitution": "blosum62"}, "another alphabet"),
        ("protein", {"substitution": "blossom"}, "none of the matrices"),
        ("protein", {"substitution": {"transition": 1, "transversion": 2}}, "only with DNA"),
        ("dna", {"substitution": {"transition": 1}}, "go together"),
        ("dna", {"substitution": {"transition": "low", "transversion": 2}}, "not a number"),
        ("dna", {"substitution": {"A": {"C": None}}}, "not a number"),
        ("dna", {"substitution": {"A": 1}}, "a cost for each letter"),
        ("dna", {"substitution": {"A": {"X": 1}}}, "not one of ACGT"),
        ("dna", {"substitution": {"A": {"C": 1}}}, "no cost for A to G"),
        ("dna", {"substitution": {**DETOUR, "T": {"A": 5}}}, "both ways"),
    ],
)
def test_bad_costs_are_refused_in_plain_words(alphabet, settings, message):
    with pytest.raises(ValueError, match=message):
        costs_for(alphabet, settings)
