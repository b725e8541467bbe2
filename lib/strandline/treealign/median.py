"""The exact median of three sides, among the alignments that stay in a tube."""

import numpy as np

from strandline.arrays import Ints
from strandline.jit import allocates, inline, inner
from strandline.treealign.affine import AFFINE_VALUES, fill_affine, inserting_value
from strandline.treealign.lanes import (
    LANES,
    Lanes,
    entry,
    least,
    load,
    shift_in,
    splat,
    spread,
    store,
)
from strandline.treealign.moves import (
    ALL_SIDES,
    ALONE,
    FORBIDDEN,
    NOISES,
    TICK,
    UNREACHED,
    A,
    B,
    C,
    Sides,
    along_third,
    bare,
    price_moves,
    third_side,
)
from strandline.treealign.tube import Line, Tube, line_at, vector_at

HAS_LETTER = 8  # added to a move when the median has a letter; only affine gaps need to know


@inner
@allocates
def fill_tube(sides: Sides, tube: Tube, noise: int, seed: int) -> Ints:
    """`values[state, cell]`. Each move costs up to `noise` ticks more, at random."""
    pool, vectors, planes, lines = sides.pool, sides.vectors, tube.planes, tube.lines
    opens, extends = sides.gap_opens, sides.gap_extends
    values = np.empty((AFFINE_VALUES if sides.affine else 1, tube.size), np.int32)
    noises = np.empty(NOISES + 8 * LANES, np.int32)
    for index in range(len(noises)):
        seed = _next_random(seed)
        noises[index] = ((seed >> 48 & 0xFFFF) * noise >> 16) * TICK
    third = third_side(sides, tube.last_k, noises)
    before, costs = np.empty(8, np.int64), np.empty(8 * LANES, np.int32)
    _pad(values, 0)
    for i in range(len(planes)):
        for j in range(planes[i, 0], planes[i, 1] + 1):
            here, back_a = line_at(planes, lines, i, j), line_at(planes, lines, i - 1, j)
            back_b, back_ab = line_at(planes, lines, i, j - 1), line_at(planes, lines, i - 1, j - 1)
            facing = vectors[0, i], vectors[1, j], vectors[0, 0], vectors[1, 0], vectors[2, 0]
            _pad(values, here[2] + here[1])
            start = shift_in(splat(UNREACHED if i + j else 0), splat(UNREACHED))
            if tube.locked and not sides.affine:
                move, back = (A, back_a) if back_a[1] else (B, back_b) if back_b[1] else (A | B, back_ab)
                seed = _fill_locked_line(values, here, back, move, pool, facing, third, noises, seed, start)
                continue
            for k in range(here[0], here[1], LANES):
                before[0] = here[2] + k
                before[A], before[A | C] = vector_at(back_a, k), vector_at(back_a, k - 1)
                before[B], before[B | C] = vector_at(back_b, k), vector_at(back_b, k - 1)
                before[A | B], before[ALL_SIDES] = vector_at(back_ab, k), vector_at(back_ab, k - 1)
                before[C] = before[0] - 1
                seed = _next_random(seed)
                price_moves(pool, facing, third, k, noises, seed >> 48 & NOISES - 1, costs)
                if sides.affine:
                    fill_affine(values, before, costs, opens, extends, third, k, start)
                else:
                    _fill_linear(values, before, costs, third, k, start)
                start = splat(UNREACHED)
    return values


@inline
def _next_random(seed: int) -> int:
    return seed * 6364136223846793005 + 1442695040888963407


@inline
def _pad(values: Ints, cell: int) -> None:
    for state in range(len(values)):
        store(values, state * values.shape[1] + cell, splat(UNREACHED))


@inline
def _fill_linear(values: Ints, before: Ints, costs: Ints, third: Ints, k: int, best: Lanes) -> None:
    """`before[move]` is the vector that the move comes from, so `before[0]` is the one to fill."""
    for move in range(1, 8):
        if move != C:
            best = least(best, bare(load(values, before[move])) + (load(costs, move * LANES) | splat(move)))
    reached = shift_in(spread(values, before[C]), best)
    store(values, before[0], least(best, along_third(reached, third, ALONE, k) | splat(C)))


@inline
def _fill_locked_line(
    values: Ints,
    here: Line,
    back: Line,
    move: int,
    pool: Ints,
    facing: tuple[int, int, int, int, int],
    third: Ints,
    noises: Ints,
    seed: int,
    start: Lanes,
) -> int:
    """The same with two moves for six, where the first two sides keep to their path."""
    a, b = facing[0] if move & A else facing[2], facing[1] if move & B else facing[3]
    without_c, carried = splat(FORBIDDEN), splat(UNREACHED)
    for state in range(len(third) - 2):
        without_c = least(
            without_c, splat(entry(pool, a + state) + entry(pool, b + state) + entry(pool, facing[4] + state))
        )
    for k in range(here[0], here[1], LANES):
        with_c = splat(FORBIDDEN)
        for state in range(len(third) - 2):
            with_c = least(
                with_c,
                spread(pool, a + state) + spread(pool, b + state) + load(third, state * third.shape[1] + k),
            )
        seed = _next_random(seed)
        draw = seed >> 48 & NOISES - 1
        across = bare(load(values, vector_at(back, k))) + (without_c + load(noises, draw) | splat(move))
        along = bare(load(values, vector_at(back, k - 1))) + (
            with_c + load(noises, draw + LANES) | splat(move | C)
        )
        best = least(start, least(across, along))
        carried = least(best, along_third(shift_in(carried, best), third, ALONE, k) | splat(C))
        store(values, here[2] + k, carried)
        start = splat(UNREACHED)
    return seed


@inline
def final_value(tube: Tube, values: Ints) -> int:
    return values[0, tube.lines[-1, 2] + tube.last_k] & -TICK


@inline
def trace_moves(tube: Tube, values: Ints, moves: Ints) -> int:
    """Write the moves of the best alignment, from the last to the first, and return their number."""
    planes, lines = tube.planes, tube.lines
    i, j, k = len(planes) - 1, planes[-1, 1], tube.last_k
    count = deleting = 0
    inserting = -1
    while i + j + k:
        cell = lines[planes[i, 2] + j, 2] + k
        move = pointer = values[deleting, cell] & TICK - 1
        if len(values) == AFFINE_VALUES:
            if inserting < 0:
                deleting, inserting = pointer & ALL_SIDES, pointer // 8 - 1
            move = ALL_SIDES ^ deleting | HAS_LETTER if inserting < 0 else 1 << inserting
            if inserting >= 0 and not values[inserting_value(inserting, deleting), cell] & 1:
                inserting = -1
        moves[count] = move
        count += 1
        i, j, k = i - (move & 1), j - (move >> 1 & 1), k - (move >> 2 & 1)
    return count
