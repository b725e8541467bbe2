"""The best path through a corridor, with affine gap costs that change from column to column."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Floats, Ints
from strandline.jit import inner, kernel
from strandline.multiple.corridor import Corridor
from strandline.pairwise.fronts import BOTH, FIRST, SECOND

_NEVER = -1e30
_DOWN_WINS, _ACROSS_WINS, _DOWN_GOES_ON, _ACROSS_GOES_ON = 1, 2, 4, 8


class Side(NamedTuple):
    """One of the two profiles. Pairing two columns scores the dot product of their features.

    Columns i to k, set against a gap at boundary j of the other side, cost
    `filled[i] * edge[j] + sum(filled[i..k]) * extending + filled[k] * edge[j]`.
    `filled` starts with a spare entry, so that it is indexed by the boundary after a column.
    """

    features: Floats  # features x columns
    filled: Floats
    edge: Floats
    extending: float


class Favoured(NamedTuple):
    """Pairing column i with `partners[i]`, where that is not -1, gains `bonus` on top of its score."""

    partners: Ints
    bonus: float


def best_path(first: Side, second: Side, corridor: Corridor, favoured: Favoured) -> Codes:
    """Steps of highest score. Of equal paths, the one with its gaps furthest left."""
    offsets = corridor.offsets
    trace = np.empty(offsets[-1], np.uint8)
    width = len(second.filled)
    _fill(first, second, corridor, favoured, np.full((3, width), _NEVER), trace)
    steps = np.empty(len(first.filled) + width, np.uint8)
    return steps[_trace_back(trace, offsets[:-1] - corridor.lows, width - 1, steps) :]


@inner
def add_scaled(total: Floats, factor: float, values: Floats) -> None:
    for j in range(len(total)):
        total[j] += factor * values[j]


@kernel
def _fill(
    first: Side, second: Side, corridor: Corridor, favoured: Favoured, row: Floats, trace: Codes
) -> None:
    best, down, paired = row[0], row[1], row[2]
    cell = 0
    for i in range(len(first.filled)):
        low, end = corridor.lows[i], corridor.highs[i] + 1
        start = max(low, 1)
        paired[0] = _NEVER if i else 0.0
        pairs, diagonal = paired[start:end], best[start - 1 : end - 1]
        for j in range(len(pairs)):
            pairs[j] = diagonal[j]
        if low:
            best[low - 1] = _NEVER  # that cell has left the corridor
        for feature in range(len(first.features) if i else 0):
            amount = first.features[feature, i - 1]
            if amount:
                add_scaled(pairs, amount, second.features[feature][start - 1 : end - 1])
        if i and favoured.partners[i - 1] >= 0:
            paired[favoured.partners[i - 1] + 1] += favoured.bonus
        _fill_row(first, second, i, low, end, paired, best, down, trace[cell:])
        cell += end - low


@inner
def _fill_row(
    first: Side,
    second: Side,
    i: int,
    low: int,
    end: int,
    paired: Floats,
    best: Floats,
    down: Floats,
    trace: Codes,
) -> None:
    filled, edge, extending = first.filled[i], first.edge[i], first.extending
    across = left = _NEVER
    # Unsigned indices spare the test for negative ones.
    for j in range(np.uint64(low), np.uint64(end)):
        opened = best[j] - filled * second.edge[j]
        flags = _DOWN_GOES_ON * (down[j] > opened)
        down[j] = max(down[j], opened) - filled * second.extending
        closed = down[j] - filled * second.edge[j]
        flags |= _DOWN_WINS * (closed > paired[j])
        here = max(closed, paired[j])

        opened = left - second.filled[j] * edge
        flags |= _ACROSS_GOES_ON * (across > opened)
        across = max(across, opened) - second.filled[j] * extending
        closed = across - second.filled[j] * edge
        trace[j - np.uint64(low)] = flags | _ACROSS_WINS * (closed > here)
        best[j] = max(closed, here)
        left = here


@kernel
def _trace_back(trace: Codes, origins: Ints, j: int, steps: Codes) -> int:
    i, at = len(origins) - 1, len(steps)
    step, goes_on = BOTH, False
    while i or j:
        flags = trace[origins[i] + j]
        if not goes_on:
            # A gap across is never opened straight after another.
            if flags & _ACROSS_WINS and step != SECOND:
                step = SECOND
            else:
                step = FIRST if flags & _DOWN_WINS else BOTH
        goes_on = (step == FIRST and flags & _DOWN_GOES_ON > 0) or (
            step == SECOND and flags & _ACROSS_GOES_ON > 0
        )
        at -= 1
        steps[at] = step
        i -= step != SECOND
        j -= step != FIRST
    return at
