"""Felsenstein's pruning step, and the best length of one branch.

A view holds the partial likelihoods of a subtree as `view[block, category * states + state, site]`,
in blocks of sites that fit the processor's cache. One more row counts how often each site was scaled up.
A leaf's view has a single category. The number of states is a multiple of four.
"""

import math
from typing import TypeAlias

from strandline.arrays import Floats
from strandline.jit import inner, kernel

SCALE = 2.0**256
SHORTEST, LONGEST = 1e-9, 10.0

_LEAST_LIKELIHOOD = 1e-300
_MOST_STEPS = 30
_TOLERANCE = 0.01

_Four: TypeAlias = tuple[float, float, float, float]


@inner
def _four(table: Floats, row: int, first: int) -> _Four:
    return table[row, first], table[row, first + 1], table[row, first + 2], table[row, first + 3]


@inner
def _weigh(factors: _Four, rows: Floats, first: int, site: int) -> float:
    a, b, c, d = factors
    return (
        a * rows[first, site]
        + b * rows[first + 1, site]
        + c * rows[first + 2, site]
        + d * rows[first + 3, site]
    )


@inner
def _combine(factors: Floats, which: int, rows: Floats, first: int, totals: Floats, target: int) -> None:
    """totals[target] = factors[which] @ rows[first:]"""
    for site in range(totals.shape[1]):
        totals[target, site] = 0.0
    for group in range(0, factors.shape[1], 4):
        four = _four(factors, which, group)
        for site in range(totals.shape[1]):
            totals[target, site] += _weigh(four, rows, first + group, site)


@inner
def _join_block(to_left: Floats, left: Floats, to_right: Floats, right: Floats, joined: Floats) -> None:
    spare, states = to_left.shape
    for row in range(spare):
        first = row - row % states
        left_row, right_row = min(first, len(left) - 1 - states), min(first, len(right) - 1 - states)
        if states == 4:  # one pass does it for DNA
            a, b = _four(to_left, row, 0), _four(to_right, row, 0)
            for site in range(joined.shape[1]):
                joined[row, site] = _weigh(a, left, left_row, site) * _weigh(b, right, right_row, site)
        else:
            _combine(to_left, row, left, left_row, joined, row)
            _combine(to_right, row, right, right_row, joined, spare)
            for site in range(joined.shape[1]):
                joined[row, site] *= joined[spare, site]


@inner
def _scale_up(rows: Floats, site: int) -> bool:
    """Keep a site from underflowing."""
    for row in range(len(rows) - 1):
        if abs(rows[row, site]) > 1 / SCALE:
            return False
    for row in range(len(rows) - 1):
        rows[row, site] *= SCALE
    return True


@kernel
def join(to_left: Floats, left: Floats, to_right: Floats, right: Floats, joined: Floats) -> None:
    """joined = (to_left @ left) * (to_right @ right), for each category and site."""
    for block in range(len(joined)):
        rows = joined[block]
        _join_block(to_left, left[block], to_right, right[block], rows)
        last, small = len(rows) - 2, 0
        for site in range(rows.shape[1]):
            rows[-1, site] = left[block, -1, site] + right[block, -1, site]
            small += rows[last, site] <= 1 / SCALE
        for site in range(rows.shape[1] if small else 0):
            rows[-1, site] += _scale_up(rows, site)


@inner
def _shrink(decay: Floats, length: float, factors: Floats) -> None:
    """The factor of each mode at this length, and its first two derivatives."""
    for mode in range(len(decay)):
        factors[0, mode] = math.exp(decay[mode] * length)
        factors[1, mode] = factors[0, mode] * decay[mode]
        factors[2, mode] = factors[1, mode] * decay[mode]


@inner
def _slopes(modes: Floats, weights: Floats, factors: Floats, sums: Floats) -> tuple[float, float]:
    slope = curvature = 0.0
    for block in range(len(modes)):
        for order in range(3):
            _combine(factors, order, modes[block], 0, sums, order)
        for site in range(sums.shape[1]):
            inverse = 1 / max(sums[0, site], _LEAST_LIKELIHOOD)
            first = sums[1, site] * inverse
            slope += weights[block, site] * first
            curvature += weights[block, site] * (sums[2, site] * inverse - first * first)
    return slope, curvature


@kernel
def best_length(
    modes: Floats, weights: Floats, decay: Floats, length: float, factors: Floats, sums: Floats
) -> float:
    """The length of highest likelihood, from the product of the branch's two views in the model's modes.

    Each step fits k log(t) - n t, the shape for k changes in n sites, which suits short branches far
    better than Newton's parabola. A bracket catches the steps that go astray.
    """
    low, high = 0.0, math.inf
    for _ in range(_MOST_STEPS):
        _shrink(decay, length, factors)
        slope, curvature = _slopes(modes, weights, factors, sums)
        if abs(slope) < 1e-7:
            break
        low, high = (length, high) if slope > 0 else (low, length)
        if curvature >= 0:
            guess = max(4 * length, 1e-4) if slope > 0 else length / 4
        elif -curvature * length > 2 * slope:
            guess = length * curvature * length / (curvature * length + slope)
        else:
            guess = length - slope / curvature
        if not low <= guess <= high:
            guess = math.sqrt(max(low, SHORTEST) * min(high, LONGEST))
        length, before = min(max(guess, SHORTEST), LONGEST), length
        if abs(length - before) <= _TOLERANCE * before:
            break
    return length


@kernel
def site_likelihoods(modes: Floats, decay: Floats, length: float, factors: Floats, sums: Floats) -> None:
    """`sums[block, site]`, summed over the categories and still scaled."""
    _shrink(decay, length, factors)
    for block in range(len(modes)):
        _combine(factors, 0, modes[block], 0, sums, block)
        for site in range(sums.shape[1]):
            sums[block, site] = max(sums[block, site], _LEAST_LIKELIHOOD)
