"""The cells of a three-way alignment with affine gaps.

A cell has 20 values: one for each set of branches on which a deletion is open, and one for each branch
that is inserting with each set of the other two.
"""

from strandline.arrays import Ints
from strandline.jit import inline
from strandline.treealign.lanes import (
    LANES,
    Lanes,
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
    INSERTED,
    UNREACHED,
    A,
    B,
    C,
    along_third,
    bare,
)

AFFINE_VALUES = 20


@inline
def inserting_value(side: int, deleting: int) -> int:
    """Which value is that of inserting on one side while a set of the others is deleting."""
    low = (1 << side) - 1
    return 8 + 4 * side + (deleting & low | deleting >> 1 & ~low)


@inline
def fill_affine(
    values: Ints, before: Ints, costs: Ints, opens: Ints, extends: Ints, third: Ints, k: int, start: Lanes
) -> None:
    """A pointer is the set that was deleting, plus 8 times (1 + side) after an insertion.

    The pointer of an inserting value is 1 if the insertion had begun before.
    """
    size, cell = values.shape[1], before[0]
    for deleting in range(8):
        move, best = ALL_SIDES ^ deleting, splat(UNREACHED) if deleting else start
        if move & (A | B):
            reached = bare(load(values, deleting * size + before[move]))
            best = least(best, reached + (load(costs, move * LANES) | splat(deleting)))
        store(values, deleting * size + cell, best)
    for side in range(2):
        letter, source = spread(extends, side) + load(costs, C * LANES), before[1 << side]
        for deleting in range(8):
            if not deleting >> side & 1:
                state = inserting_value(side, deleting) * size
                opened = bare(load(values, deleting * size + source)) + spread(opens, side)
                value = least(opened, load(values, state + source) | splat(1)) + letter
                store(values, state + cell, value)
                _offer(values, deleting * size + cell, value, deleting + 8 * (1 + side))
    _open_and_shut(values, cell, opens)
    _move_third_alone(values, cell, opens, third, k)
    _open_and_shut(values, cell, opens)


@inline
def _move_third_alone(values: Ints, cell: int, opens: Ints, third: Ints, k: int) -> None:
    """A run of the third side's letters is all inserted or all deleted twice: a mixture never pays."""
    size, sums = values.shape[1], (len(third) - INSERTED) * third.shape[1] + k
    letter = load(third, sums + 1) - load(third, sums)
    for deleting in range(C):
        at, state = deleting * size + cell, inserting_value(2, deleting) * size + cell
        reached = shift_in(spread(values, at - 1), load(values, at))
        opened = bare(reached) + spread(opens, 2)
        going = least(opened, shift_in(spread(values, state - 1), splat(UNREACHED + FORBIDDEN)))
        value = least(opened + letter, along_third(going, third, INSERTED, k) | splat(1))
        store(values, state, value)
        _offer(values, at, value, deleting + 8 * 3)
        if deleting == A | B:
            _offer(values, at, along_third(reached, third, ALONE, k), deleting)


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
def _offer(values: Ints, at: int, value: Lanes, pointer: int) -> None:
    store(values, at, least(load(values, at), bare(value) | splat(pointer)))
