"""Where aligning again may pay, and how far letters may have to move there."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.phylogeny.history import runs
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import GAP

_BLOCK = 16
_LONGEST_OPEN_GAP = 32  # blocks; the inside of a longer indel stays as it is
_USUAL_WINDOW = 48
_WIDEST_WINDOW = 400
_MOST_CELLS = 2_000_000  # nodes times columns in a window
_CALM_SPAN = 8
_CALM_DRIFT = 24


class Window(NamedTuple):
    start: int
    stop: int
    drift: int  # how far one leaf gets ahead of another within it


def unsettled_pieces(problem: Problem, layout: Layout) -> list[tuple[int, int]]:
    """The stretches near the end of an indel, or where a branch changes by more than two gaps would cost.

    What lies between them are the anchors, which no search touches.
    """
    states, costs = layout.states, problem.costs
    changes = _block_sums(states[:, :-1] != states[:, problem.parents[:-1]])
    changes[1:] += changes[:-1]
    busy = changes.max(axis=1) * costs.substitution.max() > 2 * (costs.gap_open + costs.gap_extend)
    gaps = states == GAP
    busy[np.flatnonzero((gaps[1:] != gaps[:-1]).any(axis=1)) // _BLOCK] = True
    for start, stop in runs((~busy).view(np.int8)):
        if stop - start <= _LONGEST_OPEN_GAP and gaps[start * _BLOCK].any():
            busy[start:stop] = True
    near = np.convolve(busy, np.ones(3))[1:-1] > 0
    return [(start * _BLOCK, min(stop * _BLOCK, len(states))) for start, stop in runs(near.view(np.int8))]


def random_windows(layout: Layout, rng: np.random.Generator) -> list[Window]:
    """Windows that cover a piece, cut where the leaves keep in step if there is such a place."""
    columns, nodes = layout.states.shape
    letters = _block_sums(layout.states[:, : layout.cells.shape[1]] != GAP)
    used = np.vstack([0 * letters[0], letters.cumsum(axis=0)])
    widest = int(np.clip(_MOST_CELLS // (nodes * _BLOCK), 8, _WIDEST_WINDOW))
    usual = min(_USUAL_WINDOW, widest // 2)
    if len(letters) <= 3 * usual // 2:
        return [Window(0, columns, _drift(used))]
    blocks = np.arange(len(used))
    around = used[np.minimum(blocks + _CALM_SPAN, len(letters))] - used[np.maximum(blocks - _CALM_SPAN, 0)]
    roughness = np.maximum(np.ptp(around, axis=1), _CALM_DRIFT)
    cuts = [0]
    while len(letters) - cuts[-1] > 3 * usual // 2:
        first = cuts[-1] + int(rng.integers(usual // 2, usual + 1))
        choices = roughness[first : cuts[-1] + widest]
        if cuts[-1] + widest >= len(letters) and choices[:-1].min() > _CALM_DRIFT:
            break
        cuts.append(first + int(choices[:-1].argmin()))
    return [
        Window(start * _BLOCK, min(stop * _BLOCK, columns), _drift(used[start : stop + 1]))
        for start, stop in pairwise([*cuts, len(letters)])
    ]


def _drift(used: Ints) -> int:
    return int(np.ptp(used - used[0], axis=1).max())


def _block_sums(flags: Flags) -> Ints:
    padded = np.zeros((-(-len(flags) // _BLOCK) * _BLOCK, flags.shape[1]), np.int8)
    padded[: len(flags)] = flags
    return padded.reshape(-1, _BLOCK, flags.shape[1]).sum(axis=1, dtype=np.int8)
