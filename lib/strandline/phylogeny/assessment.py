"""What the likelihood says of a finished topology: its best lengths, its score and its supports."""

from dataclasses import dataclass

import numpy as np

from strandline.arrays import Floats
from strandline.phylogeny.fitting import fit_model, rough_model, smooth
from strandline.phylogeny.likelihood import Likelihood
from strandline.phylogeny.models import Model
from strandline.phylogeny.parsimony import with_parsimony_lengths
from strandline.phylogeny.rooting import balance_root
from strandline.phylogeny.sites import Sites
from strandline.phylogeny.support import branch_supports
from strandline.phylogeny.topology import resolve
from strandline.phylogeny.tree import Tree
from strandline.phylogeny.unrooted import Branch, across


@dataclass(frozen=True)
class Assessment:
    tree: Tree  # with the lengths of highest likelihood
    model: Model
    log_likelihood: float
    supports: Floats  # of the branch above each node; NaN if it parts off a single leaf, or was not tested


def assess(tree: Tree, sites: Sites, model: Model | None, with_supports: bool, seed: int) -> Assessment:
    """The tree has two leaves or more. If it comes with a model, its lengths are fitted already."""
    binary, source = resolve(tree)
    # The added nodes of a polytomy come before the node itself, so the last one wins.
    top_of = {old: node for node, old in enumerate(source)}
    tops = [top_of[old] for old in range(tree.root)]
    branches = [(node, across(binary, node)) for node in tops]
    if model is None:
        start, model = rough_model(with_parsimony_lengths(binary, sites), sites)
        start, model = fit_model(start, sites, model)
        likelihood = Likelihood(start, sites, model)
        smooth(likelihood)
    else:
        likelihood = Likelihood(binary, sites, model)
    found = branch_supports(likelihood, np.random.default_rng(seed)) if with_supports else {}
    supports = [found.get(branch, found.get(branch[::-1], np.nan)) for branch in branches]
    if len(binary) > len(tree):
        _close_polytomies(likelihood, branches)
    lengths = np.array([*(likelihood.length(*branch) for branch in branches), 0.0])
    fitted = Tree(tree.parents, lengths)
    if len(tree.children[-1]) == 2:
        lengths[tree.children[-1]] /= 2
        fitted = balance_root(fitted)
    return Assessment(fitted, model, likelihood.log_likelihood(), np.array([*supports, np.nan]))


def _close_polytomies(likelihood: Likelihood, real: list[Branch]) -> None:
    """Fit the real branches again, with those that only resolve a polytomy held at zero."""
    either_way = {*real, *(branch[::-1] for branch in real)}
    added = {branch for branch in likelihood.tree.branches() if branch not in either_way}
    likelihood.shrink(added)
    smooth(likelihood, rigid=added)
