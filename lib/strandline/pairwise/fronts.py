"""Gotoh's recurrences, one anti-diagonal (a front) at a time.

Cell (row, column) aligns that many letters of each sequence, and lies on front row + column. No cell
needs another of its own front, so the loop along a front is vectorised.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Ints
from strandline.jit import inline, inner, kernel

# The steps of a path, which also name a cell's three scores: the best of all, and of ending in either gap.
BOTH, FIRST, SECOND = 0, 1, 2
ARRIVED = 3
DEAD = -(2**30)
NO_FLOOR = 2 * DEAD
SLACK = 16  # cells past the end of a front that are computed in vain, so that only whole vectors run


class Grid(NamedTuple):
    """A pair to align. `down[row]` and `across[-1 - column]` give the score of a cell's letters.

    If `field_mask` is 0 they sum to an index into `table`. Otherwise `down` holds a whole row of the
    matrix as bit fields, less `field_base`, and `across` a shift, which is much faster than a look-up.
    Both must be readable for SLACK entries past their ends.
    """

    down: Ints
    across: Ints
    table: Ints
    field_mask: int
    field_base: int
    best_pair: int
    gap_open: int
    gap_extend: int


class Mode(NamedTuple):
    """Which overhangs go free of charge. A local alignment may also start and end anywhere."""

    first_head: bool = False
    first_tail: bool = False
    second_head: bool = False
    second_tail: bool = False
    local: bool = False


class Goal(NamedTuple):
    """The last cell wanted. Cells that cannot reach it with a score of `floor` are dropped."""

    row: int
    column: int
    floor: int


class Fronts(NamedTuple):
    """A ring of fronts. `scores[slot, step, row - base]` holds for the rows of range `spans[slot]`."""

    scores: Ints
    spans: Ints
    base: int


@kernel
def advance(grid: Grid, mode: Mode, goal: Goal, fronts: Fronts, start: int, stop: int, best: Ints) -> int:
    """Compute fronts `start` to `stop - 1`; returns the first not reached. `best` is score, row, column."""
    scores, spans, base = fronts
    here, last = (start - 1) % len(spans), (start - 2) % len(spans)
    for front in range(start, stop):
        here, last, older = here + 1 if here + 1 < len(spans) else 0, here, last
        low, high = _reach(spans, last, older, front)
        low, high = max(low, front - goal.column), min(high, goal.row + 1)
        if low >= high and spans[last, 0] >= spans[last, 1]:
            return front
        if low < high:
            _blank_margins(fronts, last, low - 1, high)
            _blank_margins(fronts, older, low - 1, high)
            _recur(grid, mode, fronts, (here, last, older), front, low, high)
            if low == 0 and (mode.second_head or front == 0):
                scores[here, BOTH, -base] = 0
            if high > front and mode.first_head:
                scores[here, BOTH, front - base] = 0
            if mode.local or front - low == goal.column or high > goal.row:
                _note_best(mode, goal, scores[here, BOTH, low - base : high - base], low, front, best)
        while low < high and _prospect(grid, goal, low, front) + scores[here, BOTH, low - base] < goal.floor:
            low += 1
        while (
            low < high
            and _prospect(grid, goal, high - 1, front) + scores[here, BOTH, high - 1 - base] < goal.floor
        ):
            high -= 1
        spans[here, 0], spans[here, 1] = low, high
    return stop


@inline
def _reach(spans: Ints, last: int, older: int, front: int) -> tuple[int, int]:
    """The rows that one step can reach from the live cells of the two fronts before."""
    low, high = front, 1 if front == 0 else 0
    if spans[last, 0] < spans[last, 1]:
        low, high = spans[last, 0], spans[last, 1] + 1
    if spans[older, 0] < spans[older, 1]:
        low, high = min(low, spans[older, 0] + 1), max(high, spans[older, 1] + 1)
    return low, high


@inline
def _blank_margins(fronts: Fronts, slot: int, low: int, high: int) -> None:
    """Overwrite what earlier turns of the ring left beside the live cells."""
    scores, spans, base = fronts
    row = low
    while row < high:
        if spans[slot, 0] <= row < spans[slot, 1]:
            row = spans[slot, 1]
        else:
            at = row - base
            scores[slot, BOTH, at] = scores[slot, FIRST, at] = scores[slot, SECOND, at] = DEAD
            row += 1


@inline
def _pair_score(grid: Grid, down: np.int32, across: np.int32) -> np.int32:
    if grid.field_mask:
        field = np.int32(np.int32(np.uint32(down) >> np.uint32(across & 31)) & np.int32(grid.field_mask))
        return np.int32(field + np.int32(grid.field_base))
    return grid.table[np.uint32(down + across)]


@inline
def _recur(
    grid: Grid, mode: Mode, fronts: Fronts, slots: tuple[int, int, int], front: int, low: int, high: int
) -> None:
    # Unsigned indices spare the test for negative ones, and narrowing each sum keeps eight cells a vector.
    here, last, older = slots
    scores, mirror = fronts.scores, len(grid.across) - 1 - front
    opening, extend = np.int32(grid.gap_open), np.int32(grid.gap_extend)
    least = np.int32(0 if mode.local else DEAD)
    for row in range(low, high + (low - high) % SLACK):
        same, above = np.uint64(row - fronts.base), np.uint64(row - fronts.base - 1)
        pair = _pair_score(grid, grid.down[np.uint64(row)], grid.across[np.uint64(mirror + row)])
        both = max(np.int32(scores[older, BOTH, above] + pair), least)
        first = np.int32(
            max(np.int32(scores[last, BOTH, above] - opening), scores[last, FIRST, above]) - extend
        )
        second = np.int32(
            max(np.int32(scores[last, BOTH, same] - opening), scores[last, SECOND, same]) - extend
        )
        scores[here, BOTH, same] = max(both, max(first, second))
        scores[here, FIRST, same] = first
        scores[here, SECOND, same] = second


@inner
def _note_best(mode: Mode, goal: Goal, cells: Ints, low: int, front: int, best: Ints) -> None:
    """Keep the best cell at which an alignment may end."""
    last = len(cells) - 1
    in_last_column, in_last_row = front - low == goal.column, low + last == goal.row
    end = -1
    if mode.local:
        end = _better_cell(cells, best[0])
    elif in_last_column and (mode.first_tail or low == goal.row):
        end = 0
    if in_last_row and mode.second_tail and (end < 0 or cells[last] > cells[end]):
        end = last
    if end >= 0 and cells[end] > best[0]:
        best[0], best[1], best[2] = cells[end], low + end, front - low - end


@inner
def _better_cell(cells: Ints, score: int) -> int:
    top = np.int32(DEAD)
    for k in range(len(cells)):
        top = max(top, cells[k])
    if top > score:
        for k in range(len(cells)):
            if cells[k] == top:
                return k
    return -1


@inline
def _prospect(grid: Grid, goal: Goal, row: int, front: int) -> int:
    """The most that a path can gain from this cell to the goal."""
    rows, columns = goal.row - row, goal.column - (front - row)
    return grid.best_pair * min(rows, columns) - grid.gap_extend * abs(rows - columns)


@kernel
def walk_back(grid: Grid, mode: Mode, fronts: Fronts, stop: int, cursor: Ints, steps: Ints) -> int:
    """Follow the path from `cursor` (score, row, column, step) to a front before `stop`, or to its start.

    The steps are written last first, and their number is returned.
    """
    score, row, column, state = cursor[0], cursor[1], cursor[2], cursor[3]
    count = 0
    while row + column >= stop:
        pair = _pair_score(grid, grid.down[row], grid.across[len(grid.across) - 1 - column])
        if state == BOTH:
            if score == 0 and _may_start(mode, row, column):
                state = ARRIVED
                break
            if _score_at(fronts, row - 1, column - 1, BOTH) + pair != score:
                state = FIRST if _score_at(fronts, row, column, FIRST) == score else SECOND
        steps[count] = state
        count += 1
        row -= state != SECOND
        column -= state != FIRST
        if state == BOTH:
            score -= pair
        elif _score_at(fronts, row, column, state) == score + grid.gap_extend:
            score += grid.gap_extend
        else:
            score, state = score + grid.gap_extend + grid.gap_open, BOTH
    cursor[0], cursor[1], cursor[2], cursor[3] = score, row, column, state
    return count


@inner
def _may_start(mode: Mode, row: int, column: int) -> bool:
    return mode.local or ((row == 0 or mode.first_head) and column == 0) or (row == 0 and mode.second_head)


@inner
def _score_at(fronts: Fronts, row: int, column: int, step: int) -> int:
    slot = (row + column) % len(fronts.spans)
    if fronts.spans[slot, 0] <= row < fronts.spans[slot, 1]:
        return fronts.scores[slot, step, row - fronts.base]
    return DEAD
