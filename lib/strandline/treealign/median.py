"""The exact median of three sides, among the alignments that stay in a tube.

A side is a sequence of cost vectors: what it costs to face each of its letters with each state of the
median. A move names the sides that advance by its three low bits. Cells are filled eight at a time
along the third side, whose own moves are therefore a running minimum.

With affine gaps a cell has 20 values: one for each set of branches on which a deletion is open, and one
for each branch that is inserting with each set of the other two. Every value carries the choice that
led to it in its lowest bits, so that a minimum picks the pointer along with the cost.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Ints
from strandline.jit import inner
from strandline.treealign.lanes import (
    LANES,
    Lanes,
    entry,
    inline,
    least,
    load,
    running_least,
    shift_in,
    splat,
    spread,
    store,
)
from strandline.treealign.tube import Line, Tube, line_at, vector_at

A, B, C, ALL_SIDES = 1, 2, 4, 7
HAS_LETTER = 8  # added to a move when the median has a letter; only affine gaps need to know
TICK = 32  # every cost is a multiple of this, which leaves room for a pointer
FORBIDDEN = 1 << 21
UNREACHED = 1 << 30

_AFFINE_VALUES = 20
_NOISES = 256
_ALONE, _INSERTED = 2, 1  # the third side's rows of sums, counted from the last


class Sides(NamedTuple):
    pool: Ints  # cost vectors
    vectors: Ints  # [side, position]: where that of a letter starts, from 1; at 0, that of having none
    states: int
    gap_opens: Ints  # [side]
    gap_extends: Ints
    affine: bool


@inner
def fill_tube(sides: Sides, tube: Tube, noise: int, seed: int) -> Ints:
    """`values[state, cell]`. Each move costs up to `noise` ticks more, at random."""
    pool, vectors, planes, lines = sides.pool, sides.vectors, tube.planes, tube.lines
    opens, extends = sides.gap_opens, sides.gap_extends
    values = np.empty((_AFFINE_VALUES if sides.affine else 1, tube.size), np.int32)
    noises = np.empty(_NOISES + 8 * LANES, np.int32)
    for index in range(len(noises)):
        seed = _next_random(seed)
        noises[index] = ((seed >> 48 & 0xFFFF) * noise >> 16) * TICK
    third = _third_side(sides, tube.last_k, noises)
    before, costs = np.empty(8, np.int64), np.empty(8 * LANES, np.int32)
    _pad(values, 0)
    start = shift_in(splat(0), splat(UNREACHED))
    for i in range(len(planes)):
        for j in range(planes[i, 0], planes[i, 1] + 1):
            here, back_a = line_at(planes, lines, i, j), line_at(planes, lines, i - 1, j)
            back_b, back_ab = line_at(planes, lines, i, j - 1), line_at(planes, lines, i - 1, j - 1)
            facing = vectors[0, i], vectors[1, j], vectors[0, 0], vectors[1, 0], vectors[2, 0]
            if tube.locked and not sides.affine:
                move, back = (A, back_a) if back_a[1] else (B, back_b) if back_b[1] else (A | B, back_ab)
                seed = _fill_locked_line(values, here, back, move, pool, facing, third, noises, seed, start)
            for k in range(here[0], here[0] if tube.locked and not sides.affine else here[1], LANES):
                before[0] = here[2] + k
                before[A], before[A | C] = vector_at(back_a, k), vector_at(back_a, k - 1)
                before[B], before[B | C] = vector_at(back_b, k), vector_at(back_b, k - 1)
                before[A | B], before[ALL_SIDES] = vector_at(back_ab, k), vector_at(back_ab, k - 1)
                before[C] = before[0] - 1
                seed = _next_random(seed)
                _price_moves(pool, facing, third, k, noises, seed >> 48 & _NOISES - 1, costs)
                if sides.affine:
                    _fill_affine(values, before, costs, opens, extends, third, k, start)
                else:
                    _fill_linear(values, before, costs, third, k, start)
                start = splat(UNREACHED)
            start = splat(UNREACHED)
            _pad(values, here[2] + here[1])
    return values


@inline
def _next_random(seed: int) -> int:
    return seed * 6364136223846793005 + 1442695040888963407


@inline
def _pad(values: Ints, cell: int) -> None:
    for state in range(len(values)):
        store(values, state * values.shape[1] + cell, splat(UNREACHED))


@inner
def _third_side(sides: Sides, last_k: int, noises: Ints) -> Ints:
    """Its vectors as [state, k], and running sums, modulo 2**32, of what its letters cost by themselves."""
    pool, vectors = sides.pool, sides.vectors
    third = np.zeros((sides.states + 2, last_k + 2 * LANES), np.int32)
    for k in range(1, last_k + LANES):
        alone, noise = FORBIDDEN, noises[k & _NOISES - 1]
        for state in range(sides.states):
            third[state, k] = cost = entry(pool, vectors[2, min(k, last_k)] + state)
            alone = min(alone, cost + entry(pool, vectors[0, 0] + state) + entry(pool, vectors[1, 0] + state))
        third[-_ALONE, k + 1] = third[-_ALONE, k] + alone + noise
        third[-_INSERTED, k + 1] = third[-_INSERTED, k] + sides.gap_extends[2] + noise
    return third


@inline
def _price_moves(
    pool: Ints,
    facing: tuple[int, int, int, int, int],
    third: Ints,
    k: int,
    noises: Ints,
    draw: int,
    costs: Ints,
) -> None:
    """Each move's column at its cheapest state, with noise. In place of C alone goes noise for insertions."""
    only_a = only_b = ab = ac = bc = abc = splat(FORBIDDEN)
    for state in range(len(third) - 2):
        a, b = spread(pool, facing[0] + state), spread(pool, facing[1] + state)
        no_a, no_b = spread(pool, facing[2] + state), spread(pool, facing[3] + state)
        c, no_c = load(third, state * third.shape[1] + k), spread(pool, facing[4] + state)
        with_a, with_b, with_both = a + no_b, no_a + b, a + b
        only_a, ac = least(only_a, with_a + no_c), least(ac, with_a + c)
        only_b, bc = least(only_b, with_b + no_c), least(bc, with_b + c)
        ab, abc = least(ab, with_both + no_c), least(abc, with_both + c)
    by_move = only_a, only_b, ab, splat(0), ac, bc, abc
    for move in range(1, 8):
        store(costs, move * LANES, by_move[move - 1] + load(noises, draw + move * LANES))


@inline
def _bare(value: Lanes) -> Lanes:
    return value & splat(-TICK)


@inline
def _along_third(reached: Lanes, third: Ints, row: int, k: int) -> Lanes:
    """The cheapest ways into cells by moves of the third side alone, given the values from k - 1 on."""
    sums = (len(third) - row) * third.shape[1] + k
    base = spread(third, sums)
    return running_least(_bare(reached) - (load(third, sums) - base)) + (load(third, sums + 1) - base)


@inline
def _fill_linear(values: Ints, before: Ints, costs: Ints, third: Ints, k: int, best: Lanes) -> None:
    """`before[move]` is the vector that the move comes from, so `before[0]` is the one to fill."""
    for move in range(1, 8):
        if move != C:
            best = least(best, _bare(load(values, before[move])) + (load(costs, move * LANES) | splat(move)))
    reached = shift_in(spread(values, before[C]), best)
    store(values, before[0], least(best, _along_third(reached, third, _ALONE, k) | splat(C)))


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
        draw = seed >> 48 & _NOISES - 1
        across = _bare(load(values, vector_at(back, k))) + (without_c + load(noises, draw) | splat(move))
        along = _bare(load(values, vector_at(back, k - 1))) + (
            with_c + load(noises, draw + LANES) | splat(move | C)
        )
        best = least(start, least(across, along))
        carried = least(best, _along_third(shift_in(carried, best), third, _ALONE, k) | splat(C))
        store(values, here[2] + k, carried)
        start = splat(UNREACHED)
    return seed


@inline
def _inserting(side: int, deleting: int) -> int:
    """Which value is that of inserting on one side while a set of the others is deleting."""
    low = (1 << side) - 1
    return 8 + 4 * side + (deleting & low | deleting >> 1 & ~low)


@inline
def _offer(values: Ints, at: int, value: Lanes, pointer: int) -> None:
    store(values, at, least(load(values, at), _bare(value) | splat(pointer)))


@inline
def _fill_affine(
    values: Ints, before: Ints, costs: Ints, opens: Ints, extends: Ints, third: Ints, k: int, start: Lanes
) -> None:
    """A pointer is the set that was deleting, plus 8 times (1 + side) after an insertion.

    The pointer of an inserting value is 1 if the insertion had begun before.
    """
    size, cell = values.shape[1], before[0]
    for deleting in range(8):
        move, best = ALL_SIDES ^ deleting, splat(UNREACHED) if deleting else start
        if move & (A | B):
            reached = _bare(load(values, deleting * size + before[move]))
            best = least(best, reached + (load(costs, move * LANES) | splat(deleting)))
        store(values, deleting * size + cell, best)
    for side in range(2):
        letter, source = spread(extends, side) + load(costs, C * LANES), before[1 << side]
        for deleting in range(8):
            if not deleting >> side & 1:
                state = _inserting(side, deleting) * size
                opened = _bare(load(values, deleting * size + source)) + spread(opens, side)
                value = least(opened, load(values, state + source) | splat(1)) + letter
                store(values, state + cell, value)
                _offer(values, deleting * size + cell, value, deleting + 8 * (1 + side))
    _open_and_shut(values, cell, opens)
    _move_third_alone(values, cell, opens, third, k)
    _open_and_shut(values, cell, opens)


@inline
def _move_third_alone(values: Ints, cell: int, opens: Ints, third: Ints, k: int) -> None:
    """A run of the third side's letters is all inserted or all deleted twice: a mixture never pays."""
    size, sums = values.shape[1], (len(third) - _INSERTED) * third.shape[1] + k
    letter = load(third, sums + 1) - load(third, sums)
    for deleting in range(C):
        at, state = deleting * size + cell, _inserting(2, deleting) * size + cell
        reached = shift_in(spread(values, at - 1), load(values, at))
        opened = _bare(reached) + spread(opens, 2)
        going = least(opened, shift_in(spread(values, state - 1), splat(UNREACHED + FORBIDDEN)))
        value = least(opened + letter, _along_third(going, third, _INSERTED, k) | splat(1))
        store(values, state, value)
        _offer(values, at, value, deleting + 8 * 3)
        if deleting == A | B:
            _offer(values, at, _along_third(reached, third, _ALONE, k), deleting)


@inline
def _open_and_shut(values: Ints, cell: int, opens: Ints) -> None:
    """A deletion may end for nothing, and may be opened ahead of its first letter."""
    size = values.shape[1]
    for side in range(3):
        for deleting in range(8):
            if not deleting >> side & 1:
                without, within = deleting * size + cell, (deleting | 1 << side) * size + cell
                shut, opened = load(values, without), load(values, within)
                store(values, without, least(shut, opened))
                store(values, within, least(opened, shut + spread(opens, side)))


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
        if len(values) == _AFFINE_VALUES:
            if inserting < 0:
                deleting, inserting = pointer & ALL_SIDES, pointer // 8 - 1
            move = ALL_SIDES ^ deleting | HAS_LETTER if inserting < 0 else 1 << inserting
            if inserting >= 0 and not values[_inserting(inserting, deleting), cell] & 1:
                inserting = -1
        moves[count] = move
        count += 1
        i, j, k = i - (move & 1), j - (move >> 1 & 1), k - (move >> 2 & 1)
    return count
