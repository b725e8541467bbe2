import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.pairwise.scoring import DNA, PROTEIN
from strandline.phylogeny.assessment import assess
from strandline.phylogeny.fitting import fit_model, smooth
from strandline.phylogeny.inference import infer_tree
from strandline.phylogeny.likelihood import Likelihood
from strandline.phylogeny.likelihood_search import most_likely, try_move
from strandline.phylogeny.models import Model, gamma_rates, starting_model
from strandline.phylogeny.parsimony import Parsimony
from strandline.phylogeny.sites import site_patterns
from strandline.phylogeny.tree import Tree
from strandline.phylogeny.unrooted import Move
from tests.phylogeny.shapes import all_trees, encoded, evolve, from_nested, random_tree, unrooted_shape

GTR = Model("GTR+G", np.array([0.7, 5.0, 0.4, 1.5, 9.0, 1.0]), np.array([0.35, 0.25, 0.1, 0.3]), 0.5)
JUKES_CANTOR = Model("GTR+G", np.ones(6), np.full(4, 0.25), 100.0)


def chances(model, length):
    """The matrix exponential, by repeated squaring."""
    states = len(model.frequencies)
    rates = np.zeros((states, states))
    for (a, b), exchange in zip(((i, j) for i in range(states) for j in range(i)), model.exchanges):
        rates[a, b], rates[b, a] = exchange * model.frequencies[b], exchange * model.frequencies[a]
    rates -= np.diag(rates.sum(axis=1))
    step = rates / -(model.frequencies @ rates.diagonal()) * length / 2**14
    return np.linalg.matrix_power(np.eye(states) + step + step @ step / 2, 2**14)


def sum_over_histories(tree, codes, model, alphabet):
    leaves, states = tree.leaf_count, len(model.frequencies)
    labels = np.array(list(itertools.product(range(states), repeat=len(tree) - leaves))).T
    likelihoods = np.zeros(codes.shape[1])
    for rate in gamma_rates(model.shape):
        chance = np.outer(model.frequencies[labels[-1]], np.ones(codes.shape[1]))
        for node in range(tree.root):
            step, above = chances(model, rate * tree.lengths[node]), labels[tree.parents[node] - leaves]
            if node < leaves:
                meanings = np.vstack([alphabet.members, np.ones(states)])[codes[node]]
                chance *= step[above] @ meanings.T
            else:
                chance *= step[above, labels[node - leaves], None]
        likelihoods += chance.sum(axis=0) / 4
    return np.log(likelihoods).sum()


def simulated(leaves, columns, seed, scale=0.1):
    rng = np.random.default_rng(seed)
    tree = random_tree(leaves, rng, scale)
    return tree, encoded(evolve(tree, columns, rng)[:leaves])


def test_gamma_rates_are_the_means_of_the_quartiles():
    # With shape 1 the distribution is exponential, and x e^-x has the integral -(1 + x) e^-x.
    tails = [(1 - math.log(share)) * share for share in (1, 0.75, 0.5, 0.25)] + [0]
    assert gamma_rates(1.0) == pytest.approx(-4 * np.diff(tails))
    for shape in (0.05, 0.5, 100.0):
        draws = np.sort(np.random.default_rng(0).gamma(shape, 1 / shape, 400_000))
        assert gamma_rates(shape) == pytest.approx(draws.reshape(4, -1).mean(axis=1), rel=0.03, abs=1e-3)


@pytest.mark.parametrize(("alphabet", "most_leaves"), [(DNA, 5), (PROTEIN, 3)])
@settings(max_examples=12)
@given(data=st.data())
def test_pruning_is_the_sum_over_all_histories(alphabet, most_leaves, data):
    rng = np.random.default_rng(data.draw(st.integers(0, 1000)))
    tree = random_tree(data.draw(st.integers(2, most_leaves)), rng, scale=0.3)
    codes = rng.integers(alphabet.gap + 1, size=(tree.leaf_count, data.draw(st.sampled_from([1, 400]))))
    sites = site_patterns(codes.astype(np.uint8), alphabet)
    model = GTR if alphabet is DNA else starting_model(sites)
    expected = sum_over_histories(tree, codes, model, alphabet)
    assert Likelihood(tree, sites, model).log_likelihood() == pytest.approx(expected, abs=1e-5)


def test_a_site_too_unlikely_for_a_float_is_scaled():
    rng = np.random.default_rng(0)
    tree = random_tree(700, rng)
    sites = site_patterns(rng.integers(4, size=(700, 3), dtype=np.uint8), DNA)
    saturated = Likelihood(Tree(tree.parents, tree.lengths + 99), sites, JUKES_CANTOR)
    assert saturated.log_likelihood() == pytest.approx(3 * 700 * math.log(0.25), rel=1e-3)


@pytest.mark.parametrize("start", [0.0, 0.01, 5.0])
@pytest.mark.parametrize("differences", [0, 1, 300])
def test_two_sequences_get_the_jukes_cantor_distance(start, differences):
    sites = site_patterns(encoded(["A" * 1000, "C" * differences + "A" * (1000 - differences)]), DNA)
    likelihood = Likelihood(Tree(np.array([2, 2, -1]), np.array([start, 0, 0])), sites, JUKES_CANTOR)
    smooth(likelihood)
    assert likelihood.length(0, 1) == pytest.approx(-0.75 * math.log(1 - differences / 750), rel=0.005)


@pytest.mark.parametrize("memory", [0, 100_000, 10**8])
def test_edits_leave_no_stale_view_whatever_the_memory(memory):
    tree, rows = simulated(9, 200, seed=1)
    sites, rng = site_patterns(rows, DNA), np.random.default_rng(2)
    likelihood, parsimony = Likelihood(tree, sites, GTR, memory), Parsimony(sites.codes, DNA)
    for subtree, joint in rng.permutation(likelihood.tree.subtrees() * 3).tolist():
        parsimony.look_at(likelihood.tree)
        for near, far, *_ in rng.permutation(parsimony.moves(subtree, joint, 9))[:1].tolist():
            before = likelihood.log_likelihood()
            after = try_move(likelihood, Move(subtree, joint, near, far))
            assert after == pytest.approx(Likelihood(likelihood.tree.to_tree(), sites, GTR).log_likelihood())
            if rng.random() < 0.5:
                likelihood.keep()
            else:
                likelihood.undo()
                assert likelihood.log_likelihood() == pytest.approx(before)


def test_a_planted_model_is_found_again():
    rng = np.random.default_rng(0)
    tree = random_tree(6, rng, scale=0.15)
    parts = []
    for rate in gamma_rates(GTR.shape):
        states = np.tile(rng.choice(4, 10_000, p=GTR.frequencies), (len(tree), 1))
        for node in reversed(range(tree.root)):
            reach = chances(GTR, rate * tree.lengths[node]).cumsum(axis=1)[states[tree.parents[node]]]
            states[node] = (rng.random((10_000, 1)) > reach).sum(axis=1)
        parts.append(states[:6].astype(np.uint8))
    sites = site_patterns(np.hstack(parts), DNA)
    fitted, model = fit_model(Tree(tree.parents, np.full(len(tree), 0.02)), sites, starting_model(sites))
    assert model.shape == pytest.approx(GTR.shape, rel=0.1)
    assert model.exchanges == pytest.approx(GTR.exchanges, rel=0.25)
    assert fitted.lengths.sum() == pytest.approx(tree.lengths.sum(), rel=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_likeliest_of_all_trees(seed):
    _, rows = simulated(5, 40, seed, scale=0.2)
    sites, found = site_patterns(rows, DNA), infer_tree(rows, DNA, "likelihood", 1)
    best = max(smooth(Likelihood(tree, sites, found.model)) for tree in all_trees(5))
    assert Likelihood(found.tree, sites, found.model).log_likelihood() > best - 0.1


def test_the_search_climbs_from_a_random_tree_to_the_true_one():
    truth, rows = simulated(12, 20_000, seed=3)
    sites = site_patterns(rows, DNA)
    found, _ = most_likely(random_tree(12, np.random.default_rng(9)), sites, Parsimony(sites.codes, DNA))
    assert unrooted_shape(found) == unrooted_shape(truth)


def test_likelihood_resists_the_attraction_of_long_branches():
    truth = from_nested([[0, 1], [2, 3]])
    truth = Tree(truth.parents, np.array([0.7, 0.03, 0.7, 0.03, 0.02, 0.02, 0]))
    rows = encoded(evolve(truth, 20_000, np.random.default_rng(0))[:4])
    assert {1, 3} in unrooted_shape(infer_tree(rows, DNA, "parsimony", 1).tree)
    assert {2, 3} in unrooted_shape(infer_tree(rows, DNA, "likelihood", 1).tree)


@pytest.mark.parametrize(
    ("for_it", "against_it", "least", "most"), [(20, 0, 99, 100), (1, 0, 60, 90), (6, 6, 0, 10), (0, 5, 0, 0)]
)
def test_support_follows_the_evidence(for_it, against_it, least, most):
    columns = ["AAGG"] * for_it + ["AGAG"] * against_it + ["AAAA", "CCCC", "GGGG", "TTTT"] * 500
    sites = site_patterns(encoded(map("".join, zip(*columns))), DNA)
    supports = assess(from_nested([0, [1, [2, 3]]]), sites, None, True, 1).supports
    assert least <= supports[4] <= most
    assert np.isnan(np.delete(supports, 4)).all()


@pytest.mark.parametrize(
    "nested", [[0, 1, 2, 3, 4], [[0, 1, 2], [3, 4]], [[0, 1], 2, [3, 4]], [0, [1, 2, 3, 4]]]
)
def test_a_polytomy_is_scored_as_it_stands(nested):
    _, rows = simulated(5, 300, seed=5)
    given_tree = from_nested(nested)
    found = assess(given_tree, site_patterns(rows, DNA), None, True, 1)
    assert found.tree.parents.tolist() == given_tree.parents.tolist()
    assert found.log_likelihood == pytest.approx(
        sum_over_histories(found.tree, rows, found.model, DNA), abs=1e-3
    )
