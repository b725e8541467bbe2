"""The branch lengths and model parameters of highest likelihood on a fixed topology."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from strandline.arrays import Floats
from strandline.pairwise.scoring import PROTEIN
from strandline.phylogeny.likelihood import Likelihood
from strandline.phylogeny.models import Model, starting_model
from strandline.phylogeny.sites import Sites
from strandline.phylogeny.topology import build_tree, preorder
from strandline.phylogeny.tree import Tree
from strandline.phylogeny.unrooted import Branch

_MODEL_LEAVES = 64  # so many tell the model well enough
_ROUGH_PATTERNS = 2000
_MOST_ROUNDS = 10
_LEAST_GAIN = 0.05
_LEAST_MODEL_GAIN = 0.2
_PRIOR_PRECISION = 0.25  # of each parameter's logarithm; holds in place what the data leave open
_SHAPES = (0.03, 100.0)
_NUDGE = 1e-5


def smooth(likelihood: Likelihood, rigid: Collection[Branch] = ()) -> float:
    """Fit all lengths but those of the rigid branches, and return the log likelihood."""
    free = [branch for branch in likelihood.tree.branches() if branch not in rigid]
    score = likelihood.log_likelihood()
    for _ in range(_MOST_ROUNDS):
        likelihood.fit_lengths(free)
        score, before = likelihood.log_likelihood(), score
        if score - before < max(_LEAST_GAIN, 0.002 * len(free)):
            break
    likelihood.keep()
    return score


def rough_model(tree: Tree, sites: Sites) -> tuple[Tree, Model]:
    """`fit_model` on a sample of the columns."""
    return fit_model(tree, sites, starting_model(sites), rough=True)


def fit_model(tree: Tree, sites: Sites, model: Model, rough: bool = False) -> tuple[Tree, Model]:
    """The best model for a binary tree, and the tree with lengths that roughly suit it."""
    if tree.leaf_count > _MODEL_LEAVES:
        leaves = np.array([node for node in preorder(tree) if node < tree.leaf_count])
        spread = leaves[np.linspace(0, len(leaves) - 1, _MODEL_LEAVES).astype(int)].tolist()
        sample = build_tree(tree.parents, tree.lengths, spread)[0]
        return tree, fit_model(sample, sites.of_leaves(spread), model, rough)[1]
    likelihood = Likelihood(tree, sites.thinned(_ROUGH_PATTERNS) if rough else sites, model)
    for _ in range(_MOST_ROUNDS):
        likelihood.restart(tree, model)
        likelihood.fit_lengths(likelihood.tree.branches())
        tree, model, gain = _improve_model(likelihood, likelihood.tree.lengths_on(tree))
        if gain < _LEAST_MODEL_GAIN:
            break
    return tree, model


def _improve_model(likelihood: Likelihood, tree: Tree) -> tuple[Tree, Model, float]:
    """One step on the logarithms of the tree's scale, the gamma shape and, for DNA, five exchange rates."""
    sites, model = likelihood.sites, likelihood.model
    free = 0 if sites.alphabet is PROTEIN else len(model.exchanges) - 1

    def logarithms(model: Model) -> Floats:
        return np.log([1.0, model.shape, *model.exchanges[:free]])

    def at(point: Floats) -> tuple[Tree, Model]:
        scale, shape, *exchanges = np.exp(point)
        changed = replace(
            model,
            shape=float(np.clip(shape, *_SHAPES)),
            exchanges=np.append(exchanges, model.exchanges[free:]),
        )
        return Tree(tree.parents, tree.lengths * scale), changed

    def by_site(point: Floats) -> Floats:
        likelihood.restart(*at(point))
        return likelihood.by_site()

    point, gain = _ascend(by_site, sites.weights, logarithms(model), logarithms(starting_model(sites)))
    return *at(point), gain


def _ascend(
    by_site: Callable[[Floats], Floats], weights: Floats, point: Floats, expected: Floats
) -> tuple[Floats, float]:
    """A step and its gain. The outer product of the sites' gradients stands in for the Hessian."""

    def penalised(logs: Floats, point: Floats) -> float:
        return float((logs * weights).sum() - _PRIOR_PRECISION / 2 * ((point - expected) ** 2).sum())

    logs, axes = by_site(point), np.eye(len(point))
    gradients = np.array([by_site(point + _NUDGE * axis) - logs for axis in axes]) / _NUDGE
    slope = (gradients * weights).sum(axis=1) - _PRIOR_PRECISION * (point - expected)
    information = np.einsum("as,bs,s->ab", gradients, gradients, weights) + _PRIOR_PRECISION * axes
    step = np.linalg.solve(information, slope)
    step /= max(np.abs(step).max() / 1.5, 1)
    score = penalised(logs, point)
    for reached in (point + step / 2**halvings for halvings in range(5)):
        if (better := penalised(by_site(reached), reached)) > score:
            return reached, better - score
    return point, 0.0
