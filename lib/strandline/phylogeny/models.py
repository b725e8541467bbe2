"""Reversible substitution models with gamma-distributed rates: GTR+G for DNA and LG+G for protein."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from strandline.arrays import Floats
from strandline.pairwise.scoring import PROTEIN
from strandline.phylogeny import lg
from strandline.phylogeny.sites import Sites

CATEGORIES = 4

_BASE_PAIRS = ("AC", "AG", "CG", "AT", "CT", "GT")


@dataclass(frozen=True, eq=False)
class Model:
    """`exchanges` is the lower triangle, row by row, and `shape` is the gamma's."""

    name: str
    exchanges: Floats
    frequencies: Floats
    shape: float

    @cached_property
    def _eigensystem(self) -> tuple[Floats, Floats]:
        """Of the rate matrix, made symmetric and scaled to one substitution per unit of length."""
        states = len(self.frequencies)
        exchanges = np.zeros((states, states))
        exchanges[np.tril_indices(states, -1)] = self.exchanges
        exchanges += exchanges.T
        leaving = exchanges @ self.frequencies
        symmetric = exchanges * np.sqrt(np.outer(self.frequencies, self.frequencies)) - np.diag(leaving)
        values, vectors = np.linalg.eigh(symmetric / (leaving @ self.frequencies))
        values[-1] = 0.0
        return values, vectors

    @cached_property
    def decay(self) -> Floats:
        """`decay[category, mode]`: along a branch, a mode shrinks by exp(decay * length)."""
        return np.outer(gamma_rates(self.shape), self._eigensystem[0])

    @cached_property
    def to_modes(self) -> Floats:
        """The matrix that takes partial likelihoods to the modes, stacked once for each category."""
        return np.tile(self._eigensystem[1].T * np.sqrt(self.frequencies), (CATEGORIES, 1))

    @cached_property
    def _from_modes(self) -> Floats:
        return self._eigensystem[1] / np.sqrt(self.frequencies)[:, None]

    @cached_property
    def _identity(self) -> Floats:
        return np.tile(np.eye(len(self.frequencies)), (CATEGORIES, 1))

    def description(self) -> dict[str, Any]:
        """The name and the fitted parameters."""
        described: dict[str, Any] = {"name": self.name, "gamma_shape": round(self.shape, 3)}
        if len(self.exchanges) == len(_BASE_PAIRS):
            described["exchanges"] = dict(zip(_BASE_PAIRS, self.exchanges.round(3).tolist()))
            described["frequencies"] = dict(zip("ACGT", self.frequencies.round(4).tolist()))
        return described

    def transitions(self, length: float) -> Floats:
        """`[category * states + a, b]`: the chance that a has become b. Exact on short branches too."""
        states = len(self.frequencies)
        shrunk = self._from_modes * np.expm1(self.decay * length)[:, None]
        return shrunk.reshape(-1, states) @ self.to_modes[:states] + self._identity


def starting_model(sites: Sites) -> Model:
    if sites.alphabet is PROTEIN:
        return Model("LG+G", lg.EXCHANGES, lg.FREQUENCIES / lg.FREQUENCIES.sum(), 1.0)
    counts = np.array([1 + (sites.weights * (sites.codes == base).sum(axis=0)).sum() for base in range(4)])
    return Model("GTR+G", np.array([1.0, 3.0, 1.0, 1.0, 3.0, 1.0]), counts / counts.sum(), 1.0)


@lru_cache(maxsize=4)
def gamma_rates(shape: float) -> Floats:
    """The mean rate in each of the equally likely slices of a gamma distribution with mean 1."""
    cuts = [_gamma_quantile(shape, slices / CATEGORIES) for slices in range(1, CATEGORIES)]
    return CATEGORIES * np.diff([0.0, *(_gamma_share(shape + 1, cut) for cut in cuts), 1.0])


def _gamma_share(shape: float, x: float) -> float:
    """The regularised lower incomplete gamma function, by its power series."""
    term = total = 1.0
    divisor = shape
    while term > 1e-17 * total:
        divisor += 1
        term *= x / divisor
        total += term
    return total * math.exp(shape * math.log(x) - x - math.lgamma(shape + 1))


def _gamma_quantile(shape: float, share: float) -> float:
    low, high = -300.0, math.log(2 * shape + 5)
    for _ in range(56):
        middle = (low + high) / 2
        low, high = (middle, high) if _gamma_share(shape, math.exp(middle)) < share else (low, middle)
    return math.exp(high)
