"""Many choices of ancestors cost the same. Of those, take the likeliest."""

import numpy as np

from strandline.arrays import Floats
from strandline.pairwise.scoring import DNA, PROTEIN, Alphabet
from strandline.phylogeny import lg
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import GAP

_GRAIN = 1000  # steps in one unit of log likelihood
_TRANSITION_BIAS = 3.0
_INDEL_RATE = 0.1
_LEAST_SHAPE = 0.5


def likeliest(problem: Problem, layout: Layout) -> Layout:
    """The same columns at no more cost, with changes on long branches and between letters that swap often.

    The chance of a change is, to first order, the branch's length times the change's rate.
    """
    tree, costs = problem.tree, problem.costs
    if len(tree) == 1:
        return layout
    rates, frequencies = _rates(costs.alphabet)
    lengths = _shrunk(np.clip(tree.lengths, 0, 1), max(len(layout.cells), 1))
    surprise = -np.log(lengths)[:, None, None] - np.log(rates)
    surprise *= 1 - np.eye(len(rates))
    surprise[tree.children[-1][0]] -= np.log(frequencies)  # the root's own state
    shades = np.rint(_GRAIN * surprise).astype(np.int64)
    steps = costs.steps * (2 * len(tree) * np.abs(shades).max() + 1) + shades
    return problem.label(layout.cells, layout.states if costs.gap_open else None, steps)


def _shrunk(lengths: Floats, sites: int) -> Floats:
    """Posterior means under a gamma prior fitted to all branches, since few sites measure each poorly."""
    changes = lengths[:-1] * sites
    mean = max(changes.mean(), 1)
    shape = max(mean**2 / max(changes.var() - mean, 1), _LEAST_SHAPE)  # the variance beyond Poisson's
    return (lengths + shape / sites) / (1 + shape / mean)


def _rates(alphabet: Alphabet) -> tuple[Floats, Floats]:
    """`rates[state, parent's state]` and the states' frequencies: LG for protein, Kimura's for DNA."""
    letters = len(alphabet.plain)
    exchanges, frequencies = np.ones((letters, letters)), np.full(letters, 1 / letters)
    if alphabet is PROTEIN:
        lower = np.tril_indices(letters, -1)
        exchanges[lower] = exchanges[lower[::-1]] = lg.EXCHANGES
        frequencies = lg.FREQUENCIES
    elif alphabet is DNA:
        exchanges[[0, 2, 1, 3], [2, 0, 3, 1]] = _TRANSITION_BIAS
    rates = np.pad(exchanges * frequencies[:, None], (1, 0), constant_values=_INDEL_RATE)
    rates[1:, GAP] *= frequencies
    return rates, np.concatenate([[1.0], frequencies])
