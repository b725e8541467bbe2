"""Place each gap where most paths agree, rather than where the single best path happens to have it."""

import math

import numpy as np

from strandline.arrays import Codes, Floats
from strandline.jit import inner, kernel
from strandline.multiple.corridor import Corridor, corridor_around
from strandline.multiple.heaviest_path import heaviest_path
from strandline.multiple.layout import paired_columns
from strandline.multiple.profile_path import Side

_REACH = 10
_NEVER = -1e30
_GRADES = 64  # chances are rounded, so that equal ones tie exactly and the gap goes left
_NEGLIGIBLE = 9.0  # a term smaller by this much, in natural logarithms, is left out of a sum


def likeliest_pairs(first: Side, second: Side, steps: Codes, temperature: float) -> Codes:
    """Steps with the most expected right pairs of letters.

    A path's probability goes as exp(score / temperature). Only paths that leave `steps`
    within a few columns of its gaps are weighed.
    """
    height, width = len(first.filled) - 1, len(second.filled) - 1
    corridor = corridor_around(*paired_columns(steps), height, width, _REACH, _REACH)
    mirrored = Corridor(width - corridor.highs[::-1], width - corridor.lows[::-1])
    before, paired = _path_sums(first, second, corridor, temperature)
    after, _ = _path_sums(_mirror(first), _mirror(second), mirrored, temperature)
    chances = np.exp(np.maximum(paired + after[::-1] - before[-1], -_NEGLIGIBLE))
    sizes = corridor.highs - corridor.lows + 1
    columns = np.arange(len(chances)) - np.repeat(corridor.offsets[:-1] - corridor.lows, sizes)
    letter_pairs = np.repeat(first.filled, sizes) * second.filled[columns]
    return heaviest_path(np.rint(_GRADES * chances) * letter_pairs, corridor)


def _mirror(side: Side) -> Side:
    features, filled = side.features[:, ::-1].copy(), np.append(0.0, side.filled[:0:-1])
    return Side(features, filled, side.edge[::-1].copy(), side.extending)


def _path_sums(first: Side, second: Side, corridor: Corridor, temperature: float) -> tuple[Floats, Floats]:
    """For each cell, the logarithm of the weight of all paths up to it, and of those that end in a pair."""
    offsets = corridor.offsets
    sums, paired = np.empty(offsets[-1]), np.empty(offsets[-1])
    _sum_paths(
        first, second, corridor, 1 / temperature, np.full((2, len(second.filled)), _NEVER), sums, paired
    )
    return sums, paired


@inner
def _add(x: float, y: float) -> float:
    apart = abs(x - y)
    return max(x, y) + (math.log1p(math.exp(-apart)) if apart < _NEGLIGIBLE and x > _NEVER / 2 else 0.0)


@kernel
def _sum_paths(
    first: Side,
    second: Side,
    corridor: Corridor,
    scale: float,
    last_row: Floats,
    sums: Floats,
    paired: Floats,
) -> None:
    above, down = last_row[0], last_row[1]
    cell = 0
    for i in range(len(first.filled)):
        low, filled = corridor.lows[i], scale * first.filled[i]
        diagonal = across = left = _NEVER
        if low:
            diagonal, above[low - 1] = above[low - 1], _NEVER
        for j in range(low, corridor.highs[i] + 1):
            score = 0.0
            for feature in range(len(first.features) if i and j else 0):
                score += first.features[feature, i - 1] * second.features[feature, j - 1]
            paired[cell] = diagonal + scale * score if cell else 0.0
            diagonal = above[j]
            down[j] = _add(down[j], diagonal - filled * second.edge[j]) - filled * second.extending
            other = scale * second.filled[j]
            across = _add(across, left - other * first.edge[i]) - other * first.extending
            left = _add(paired[cell], down[j] - filled * second.edge[j])
            sums[cell] = above[j] = _add(left, across - other * first.edge[i])
            cell += 1
