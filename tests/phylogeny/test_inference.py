import math

import numpy as np
import pytest

from strandline.pairwise.scoring import DNA, PROTEIN
from strandline.phylogeny.assessment import assess
from strandline.phylogeny.inference import infer_tree, place_root
from strandline.phylogeny.naming import name_ancestors
from strandline.phylogeny.rooting import is_split_off
from strandline.phylogeny.sites import corrected_distances, site_patterns
from tests.phylogeny.shapes import encoded, evolve, from_nested, path_lengths, random_tree, unrooted_shape

SEARCHES = ["likelihood", "parsimony", "neighbor_joining", "upgma"]


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("alphabet", [DNA, PROTEIN])
def test_a_planted_tree_is_found_and_supported(search, alphabet):
    truth = from_nested([[[0, 5], [2, 7]], [[1, 4], [3, 6]]])
    rows = encoded(evolve(truth, 400, np.random.default_rng(1), alphabet.plain)[:8], alphabet)
    estimate = infer_tree(rows, alphabet, search, 1)
    tree = place_root(estimate.tree, [])
    assert tree.parents.tolist() == truth.parents.tolist()
    assert assess(tree, site_patterns(rows, alphabet), estimate.model, True, 1).supports[8:-1].min() > 95


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("kinds", [[0], [0, 0], [0, 1], [0, 1, 0], [0, 1, 2], [0, 1, 2, 1, 3, 1, 4, 0]])
def test_few_and_identical_sequences(search, kinds):
    rng = np.random.default_rng(2)
    rows = encoded(evolve(random_tree(5, rng), 200, rng))[kinds]
    tree = place_root(infer_tree(rows, DNA, search, 1).tree, [len(kinds) - 1])
    assert len(tree) == 2 * len(kinds) - 1
    assert ((path_lengths(tree) == 0) == np.equal.outer(kinds, kinds)).all()
    assert len(kinds) == 1 or is_split_off(tree, [len(kinds) - 1])


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(
    "rows",
    [
        ["NNNN", "NNNN", "NN--"],
        ["AC--", "--GT", "ACGT", "NNNN"],
        ["AAAA", "CCCC", "GGGG", "TTTT"],
        ["A", "C"],
    ],
)
def test_rows_that_say_little_still_get_finite_lengths(search, rows):
    estimate = infer_tree(encoded(rows), DNA, search, 1)
    tree = place_root(estimate.tree, [])
    found = assess(tree, site_patterns(encoded(rows), DNA), estimate.model, True, 1)
    assert np.isfinite([*tree.lengths, *found.tree.lengths, found.log_likelihood]).all()
    assert tree.lengths.min() >= 0


@pytest.mark.parametrize("search", ["likelihood", "parsimony"])
@pytest.mark.parametrize("partner", [1, 2, 3])
def test_a_shared_indel_decides_what_substitutions_leave_open(search, partner):
    rows = [
        f"{'A' * leaf}G{'A' * (4 - leaf)}CC{'---' if leaf in (0, partner) else 'TGT'}{'ACGT' * 50}"
        for leaf in range(4)
    ]
    assert {1, 2, 3} - {partner} in unrooted_shape(infer_tree(encoded(rows), DNA, search, 1).tree)


def test_distances_leave_out_what_either_row_does_not_know():
    distances = corrected_distances(site_patterns(encoded(["AAAAAAAANC-", "AAAAAACCGRT"]), DNA))
    assert distances[0, 1] == pytest.approx(-0.75 * math.log(1 - 4 / 3 * 2 / 8))


def test_new_names_pass_over_those_in_use():
    names = name_ancestors(from_nested([[0, 1], [2, 3]]), ["a", "node_1", "c", "d", "", "kept", ""])
    assert names[4:] == ["node_3", "kept", "node_2"]
