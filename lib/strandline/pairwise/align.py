"""Optimal alignment of two sequences, in every mode, with affine gaps and in linear space.

A global alignment keeps only the band of cells that can still reach a guessed score, and doubles the
guess's allowance until the band holds a whole path, which is then optimal. The path is found again
from a fixed number of saved fronts, recomputing only the triangle between one of them and the path.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.pairwise.fronts import (
    ARRIVED,
    BOTH,
    DEAD,
    FIRST,
    NO_FLOOR,
    SECOND,
    SLACK,
    Fronts,
    Goal,
    Grid,
    Mode,
    advance,
    walk_back,
)
from strandline.pairwise.scoring import Scoring

GLOBAL = Mode()
SEMIGLOBAL = Mode(first_head=True, first_tail=True, second_head=True, second_tail=True)
INFIX = Mode(second_head=True, second_tail=True)  # all of the first within the second
OVERLAP = Mode(first_head=True, second_tail=True)  # a suffix of the first on a prefix of the second
LOCAL = Mode(local=True)

_SAVED_FRONTS = 128
_STORED_FRONTS = 512  # this many are kept whole, and the path is read from them
_RING = 3
_FIRST_BAND = 64
_MARGIN, _BOLDEST_GUESS = 1.15, 8
_FIELD_BITS = 31
_NO_ROOM = np.empty(0, np.int32)


@dataclass(frozen=True)
class Alignment:
    """`steps` (BOTH, FIRST or SECOND takes a letter) lead from `starts` to `ends` in the two sequences."""

    score: int
    steps: Codes
    starts: tuple[int, int]
    ends: tuple[int, int]

    def rows(self, first: Codes, second: Codes, gap: int) -> tuple[Codes, Codes]:
        """The aligned parts, with gaps."""
        upper, lower = np.full((2, len(self.steps)), gap, np.uint8)
        upper[self.steps != SECOND] = first[self.starts[0] : self.ends[0]]
        lower[self.steps != FIRST] = second[self.starts[1] : self.ends[1]]
        return upper, lower

    def pairs(self) -> tuple[Ints, Ints]:
        """The positions that are aligned to each other."""
        paired = self.steps == BOTH
        return (
            self.starts[0] + np.cumsum(self.steps != SECOND)[paired] - 1,
            self.starts[1] + np.cumsum(self.steps != FIRST)[paired] - 1,
        )


class _Saved(NamedTuple):
    """All that is needed to go on from front `start`: the first rows and scores of the two before it."""

    start: int
    fronts: tuple[tuple[int, Ints], ...] = ()


class _Sweep(NamedTuple):
    best: Ints
    saved: list[_Saved]
    reached: int


def best_score(first: Codes, second: Codes, scoring: Scoring, mode: Mode = GLOBAL) -> int:
    return int(_search(_grid_of(first, second, scoring), mode).best[0])


def align_pair(first: Codes, second: Codes, scoring: Scoring, mode: Mode = GLOBAL) -> Alignment:
    grid = _grid_of(first, second, scoring)
    sweep = _search(grid, mode)
    score, row, column = sweep.best.tolist()
    cursor = np.array([score, row, column, BOTH], np.int64)
    steps = np.concatenate(_trace(grid, mode, sweep.saved, cursor))[::-1].copy()
    return Alignment(score, steps, (int(cursor[1]), int(cursor[2])), (row, column))


def _grid_of(first: Codes, second: Codes, scoring: Scoring) -> Grid:
    matrix = scoring.matrix.astype(np.int64)
    dearest = int(np.abs(matrix).max()) + scoring.gap(1)
    if dearest * (len(first) + len(second)) >= -DEAD // 2:
        raise ValueError("the sequences are too long for scores of this size")
    first, second = np.insert(first, 0, 0), np.insert(second, 0, 0)[::-1]  # row and column 0 have no letter
    present = np.bincount(second, minlength=len(matrix)) > 0
    used = matrix[:, present]
    base, top = int(used.min()), int(used.max())
    bits = max(1, (top - base).bit_length())
    if bits * used.shape[1] <= _FIELD_BITS:
        fields = ((used - base) << bits * np.arange(used.shape[1])).sum(axis=1)
        down, across, mask = fields, bits * (np.cumsum(present) - 1), 2**bits - 1
    else:
        down, across, mask = np.arange(len(matrix)) * len(matrix), np.arange(len(matrix)), 0
    return Grid(
        down=_with_slack(down[first]),
        across=_with_slack(across[second]),
        table=matrix.astype(np.int32).ravel(),
        field_mask=mask,
        field_base=base,
        best_pair=max(top, -2 * scoring.gap_extend),
        gap_open=scoring.gap_open,
        gap_extend=scoring.gap_extend,
    )


def _with_slack(values: Ints) -> Ints:
    """A view that may be read past its end."""
    return np.concatenate([values, np.zeros(SLACK, np.int32)], dtype=np.int32)[: len(values)]


def _search(grid: Grid, mode: Mode) -> _Sweep:
    """The optimal score and its last cell."""
    rows, columns = len(grid.down) - 1, len(grid.across) - 1
    if mode != GLOBAL or min(rows, columns) <= 2 * _FIRST_BAND:
        return _sweep(grid, mode, Goal(rows, columns, NO_FLOOR), _Saved(0))
    ideal = grid.best_pair * min(rows, columns) - grid.gap_extend * abs(rows - columns)
    allowance = grid.gap_open + _FIRST_BAND * max(1, grid.best_pair + 2 * grid.gap_extend)
    last_allowance = last_reached = 0
    while True:
        sweep = _sweep(grid, mode, Goal(rows, columns, ideal - allowance), _Saved(0))
        if sweep.best[0] >= ideal - allowance:
            return sweep
        # What the latest fronts cost tells what the rest need, so that the last doubling overshoots less.
        rate = (allowance - last_allowance) / max(1, sweep.reached - last_reached)
        guess = int(_MARGIN * (allowance + rate * (rows + columns + 1 - sweep.reached))) + 1
        last_allowance, last_reached = allowance, sweep.reached
        allowance = guess if guess < _BOLDEST_GUESS * allowance else 2 * allowance


def _sweep(grid: Grid, mode: Mode, goal: Goal, source: _Saved) -> _Sweep:
    """Run from `source` to the goal in a ring of fronts, saving some on the way."""
    fronts, _ = _restore(source, goal, _RING, _NO_ROOM)
    best = np.array([DEAD, 0, 0], np.int64)
    saved = [source]
    stop = goal.row + goal.column + 1
    stride = max(_STORED_FRONTS // 2, -(-(stop - source.start) // _SAVED_FRONTS))
    while True:
        until = min(stop, saved[-1].start + stride)
        reached = advance(grid, mode, goal, fronts, saved[-1].start, until, best)
        if reached < until or until == stop:
            return _Sweep(best, saved, reached)
        saved.append(_save(fronts, until))


def _trace(grid: Grid, mode: Mode, saved: list[_Saved], cursor: Ints) -> list[Codes]:
    """Move the cursor back past the first saved front, and return its steps, last first."""
    steps: list[Codes] = []
    room = _NO_ROOM
    for source in reversed(saved):
        score, row, column, state = cursor.tolist()
        count = row + column + 1 - source.start
        if state == ARRIVED or count <= 0:
            continue
        goal = Goal(row, column, score if mode == GLOBAL else NO_FLOOR)
        if count > _STORED_FRONTS:
            steps += _trace(grid, mode, _sweep(grid, mode, goal, source).saved, cursor)
            continue
        fronts, room = _restore(source, goal, count + 2, room)
        advance(grid, mode, goal, fronts, source.start, source.start + count, np.zeros(3, np.int64))
        buffer = np.empty(count, np.uint8)
        steps.append(buffer[: walk_back(grid, mode, fronts, source.start, cursor, buffer)])
    return steps


def _save(fronts: Fronts, start: int) -> _Saved:
    kept = []
    for front in (start - 2, start - 1):
        slot = front % len(fronts.spans)
        low, high = fronts.spans[slot].tolist()
        kept.append((low, fronts.scores[slot, :, low - fronts.base : high - fronts.base].copy()))
    return _Saved(start, tuple(kept))


def _restore(source: _Saved, goal: Goal, slots: int, room: Ints) -> tuple[Fronts, Ints]:
    """A ring just wide enough to reach the goal, and its memory, which is dearer to get than to fill."""
    base = max(0, source.start - goal.column) - 2
    width = goal.row + 2 - base + SLACK
    size = slots * 3 * width
    room = room if len(room) >= size else np.empty(size, np.int32)
    fronts = Fronts(room[:size].reshape(slots, 3, width), np.zeros((slots, 2), np.int64), base)
    for front, (first_row, scores) in enumerate(source.fronts, source.start - 2):
        low, high = max(first_row, front - goal.column), min(first_row + scores.shape[1], goal.row + 1)
        if low < high:
            fronts.spans[front % slots] = low, high
            fronts.scores[front % slots, :, low - base : high - base] = scores[
                :, low - first_row : high - first_row
            ]
    return fronts, room
