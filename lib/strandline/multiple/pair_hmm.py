"""The chance that two positions are homologous, summed over all alignments of their sequences.

The model has a match state and, for each sequence, one state for short gaps and one for long ones.
Weights are odds against unrelated sequences, so gap states emit nothing that needs computing.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.jit import inner, kernel
from strandline.multiple.profile_path import add_scaled

LEAST_CHANCE = 0.01  # smaller posteriors are dropped
_FLOOR = 1e-280  # keeps hopeless cells from becoming denormal, which is slow
_LARGEST_EXPONENT = 600.0


class Gaps(NamedTuple):
    """A gap of k letters weighs `opening * extending ** (k - 1)`, summed over its two kinds."""

    short_opening: float
    short_extending: float
    long_opening: float
    long_extending: float
    end_opening: float
    end_extending: float


class Model(NamedTuple):
    odds: Floats  # plain letters and then the unknown one, both ways
    gaps: Gaps


class Strand(NamedTuple):
    """A sequence or profile, ready for one model. The tables are letters x positions."""

    shares: Floats
    odds: Floats  # of each letter against each position
    looseness: Floats  # at each boundary, both ends included; multiplies a gap that begins or ends there

    def reversed(self) -> "Strand":
        return Strand(self.shares[:, ::-1].copy(), self.odds[:, ::-1].copy(), self.looseness[::-1].copy())


class Chances(NamedTuple):
    firsts: Ints
    seconds: Ints
    values: Floats


class Reading:
    """A sequence or profile, given as the shares of each letter at each position, under several models."""

    def __init__(self, shares: Floats, looseness: Floats, models: Sequence[Model]) -> None:
        self.length = shares.shape[1]
        self.forward = [
            Strand(shares, np.einsum("ab,bj->aj", model.odds, shares), looseness) for model in models
        ]
        self.backward = [strand.reversed() for strand in self.forward]


def posteriors(first: Reading, second: Reading, models: Sequence[Model]) -> Chances:
    """The mean of the models' posteriors, in order of position."""
    height, width = first.length, second.length
    chances = np.zeros((height, width), np.float32)
    tables, scales, row = np.empty((2, height, width)), np.empty((2, height)), np.empty((6, width + 1))
    for k, model in enumerate(models):
        total = _sweep(first.forward[k], second.forward[k], model.gaps, True, row, tables[0], scales[0])
        _sweep(first.backward[k], second.backward[k], model.gaps, False, row, tables[1], scales[1])
        factors = np.exp(np.minimum(scales[0] + scales[1, ::-1] - total, _LARGEST_EXPONENT)) / len(models)
        _add_products(tables[0], tables[1], factors, chances)
    cells = np.flatnonzero(chances >= LEAST_CHANCE)
    firsts, seconds = np.divmod(cells, width)
    return Chances(firsts, seconds, np.minimum(chances.ravel()[cells], 1))


@kernel
def _sweep(
    first: Strand, second: Strand, gaps: Gaps, with_pair: bool, row: Floats, table: Floats, scales: Floats
) -> float:
    """Fill `table` with the weight of all paths that lead to each pair, with or without its own odds.

    Row i is stored divided by exp(scales[i]). Returns the logarithm of the weight of all alignments.
    """
    height, width = table.shape
    reached, matched, opened = row[0], row[1, :width], row[2, :width]
    short, long, odds = row[3, :width], row[4, :width], row[5, :width]
    looseness = second.looseness[1:]
    reached[0], weight = 1.0, gaps.end_opening
    for j in range(width):
        reached[j + 1] = weight
        weight = weight * gaps.end_extending + _FLOOR
        matched[j] = opened[j] = short[j] = long[j] = 0.0
    scale, shrink, leading, trailing = 0.0, 1.0, gaps.end_opening, 0.0
    for i in range(height):
        for j in range(width):
            odds[j] = 0.0
        for letter in range(len(first.shares)):
            if first.shares[letter, i]:
                add_scaled(odds, first.shares[letter, i], second.odds[letter])
        trailing = (trailing * gaps.end_extending + matched[-1] * gaps.end_opening) * shrink
        _step_down(gaps, shrink, opened, short, long)
        scales[i], stored, loose = scale, table[i], first.looseness[i + 1]
        for j in range(width):
            before = shrink * reached[j] + _FLOOR
            matched[j] = before * odds[j]
            stored[j] = matched[j] if with_pair else before
        for j in range(width):
            opened[j] = matched[j] * (loose * looseness[j])
        leading *= shrink
        reached[0] = leading
        total = _step_across(gaps, loose, looseness, row) + leading + trailing
        leading *= gaps.end_extending
        shrink = 1 / total
        scale += np.log(total)
    ending = 0.0
    for j in range(width - 1):
        ending = ending * gaps.end_extending + matched[j] * gaps.end_opening
    return scales[-1] + np.log(ending + trailing + matched[-1])


@inner
def _step_down(gaps: Gaps, shrink: float, opened: Floats, short: Floats, long: Floats) -> None:
    """The gaps that depend only on the row above, and so vectorise."""
    short_opening, short_extending = shrink * gaps.short_opening, shrink * gaps.short_extending
    long_opening, long_extending = shrink * gaps.long_opening, shrink * gaps.long_extending
    for j in range(len(opened)):
        short[j] = short_opening * opened[j] + short_extending * short[j]
        long[j] = long_opening * opened[j] + long_extending * long[j]


@inner
def _step_across(gaps: Gaps, loose: float, looseness: Floats, row: Floats) -> float:
    """Add the gaps along the row, and close all gaps. Returns the row's weight."""
    reached, matched, opened, short, long = row[0, 1:], row[1], row[2], row[3], row[4]
    short_across = long_across = total = 0.0
    for j in range(len(looseness)):
        gapped = short[j] + long[j] + short_across + long_across
        reached[j] = here = matched[j] + gapped * (loose * looseness[j])
        total += here
        short_across = gaps.short_opening * opened[j] + gaps.short_extending * short_across
        long_across = gaps.long_opening * opened[j] + gaps.long_extending * long_across
    return total


@kernel
def _add_products(forward: Floats, backward: Floats, factors: Floats, chances: Floats) -> None:
    last = np.uint64(forward.shape[1] - 1)
    for i in range(len(forward)):
        ahead, behind, row, factor = forward[i], backward[len(forward) - 1 - i], chances[i], factors[i]
        for j in range(np.uint64(len(row))):
            row[j] += ahead[j] * factor * behind[last - j]
