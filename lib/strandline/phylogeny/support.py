"""Branch support by the SH-like approximate likelihood-ratio test."""

import numpy as np

from strandline.arrays import Floats
from strandline.phylogeny.likelihood import Likelihood
from strandline.phylogeny.likelihood_search import try_move
from strandline.phylogeny.unrooted import Branch, Move

_REPLICATES = 10_000
_TIE = 0.05  # log likelihoods this close are equal


def branch_supports(likelihood: Likelihood, rng: np.random.Generator) -> dict[Branch, float]:
    """For each inner branch, from 0 to 100, how surely it beats the two NNIs across it."""
    tree, present = likelihood.tree, likelihood.by_site()
    noise = rng.standard_normal((2, _REPLICATES))
    supports = {}
    for a, b in tree.branches():
        if min(a, b) < tree.leaf_count:
            continue
        if likelihood.length(a, b) == 0:
            supports[a, b] = 0.0
            continue
        leads = []
        for far in tree.beyond(b, a):
            try_move(likelihood, Move(tree.beyond(a, b)[0], a, b, far))
            leads.append(present - likelihood.by_site())
            likelihood.undo()
        supports[a, b] = _sh_test(np.array(leads), likelihood.sites.weights, noise)
    return supports


def _sh_test(leads: Floats, weights: Floats, noise: Floats) -> float:
    """How often the lead over the better rival exceeds the lead that chance gives among three equals.

    Sums over resampled sites are close to normal, so they are drawn as that.
    """
    totals = (leads * weights).sum(axis=1)
    if totals.min() <= _TIE:
        return 0.0
    centred = leads - totals[:, None] / weights.sum()
    (first, shared), (_, second) = np.einsum("as,bs,s->ab", centred, centred, weights)
    spread = np.sqrt(max(first, 1e-12))
    own = np.sqrt(max(second - (shared / spread) ** 2, 0.0))
    by_chance = np.sort(
        [0 * noise[0], -spread * noise[0], -shared / spread * noise[0] - own * noise[1]], axis=0
    )
    return 100 * float(np.mean(totals.min() > by_chance[2] - by_chance[1] + _TIE))
