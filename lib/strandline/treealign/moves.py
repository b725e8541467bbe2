"""What the moves of a three-way alignment cost, for eight cells at a time along its third side.

A side is a sequence of cost vectors: what it costs to face each of its letters with each state of the
median. A move names the sides that advance by its three low bits. Every value carries the choice that led
to it in its lowest bits, so that a minimum picks the pointer along with the cost.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Ints
from strandline.jit import allocates, inline, inner
from strandline.treealign.lanes import (
    LANES,
    Lanes,
    entry,
    least,
    load,
    running_least,
    splat,
    spread,
    store,
)

A, B, C, ALL_SIDES = 1, 2, 4, 7
TICK = 32  # every cost is a multiple of this, which leaves room for a pointer
FORBIDDEN = 1 << 21
UNREACHED = 1 << 30
NOISES = 256
ALONE, INSERTED = 2, 1  # the third side's rows of sums, counted from the last


class Sides(NamedTuple):
    pool: Ints  # cost vectors
    vectors: Ints  # [side, position]: where that of a letter starts, from 1; at 0, that of having none
    states: int
    gap_opens: Ints  # [side]
    gap_extends: Ints
    affine: bool


@inner
@allocates
def third_side(sides: Sides, last_k: int, noises: Ints) -> Ints:
    """Its vectors as [state, k], and running sums, modulo 2**32, of what its letters cost by themselves."""
    pool, vectors = sides.pool, sides.vectors
    third = np.zeros((sides.states + 2, last_k + 2 * LANES), np.int32)
    for k in range(1, last_k + LANES):
        alone, noise = FORBIDDEN, noises[k & NOISES - 1]
        for state in range(sides.states):
            third[state, k] = cost = entry(pool, vectors[2, min(k, last_k)] + state)
            alone = min(alone, cost + entry(pool, vectors[0, 0] + state) + entry(pool, vectors[1, 0] + state))
        third[-ALONE, k + 1] = third[-ALONE, k] + alone + noise
        third[-INSERTED, k + 1] = third[-INSERTED, k] + sides.gap_extends[2] + noise
    return third


@inline
def price_moves(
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
def bare(value: Lanes) -> Lanes:
    return value & splat(-TICK)


@inline
def along_third(reached: Lanes, third: Ints, row: int, k: int) -> Lanes:
    """The cheapest ways into cells by moves of the third side alone, given the values from k - 1 on."""
    sums = (len(third) - row) * third.shape[1] + k
    base = spread(third, sums)
    return running_least(bare(reached) - (load(third, sums) - base)) + (load(third, sums + 1) - base)
