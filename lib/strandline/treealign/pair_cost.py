"""The least cost of aligning two leaves whose unknown cells may be skipped for nothing.

Rows are filled a vector at a time, and only as far as their cells can still stay within a limit.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.jit import allocates, inline, kernel
from strandline.treealign.lanes import (
    LANES,
    last_lane,
    least,
    load,
    running_least,
    shift_in,
    splat,
    spread,
    store,
)

OVER_LIMIT = 1 << 29
_ROWS_BETWEEN_TRIMS = 8


class Strand(NamedTuple):
    """A leaf's cells from position 1, with a vector of padding after them."""

    symbols: Codes
    opens: Ints  # what a gap that starts here pays
    extents: Ints  # [position]: what leaving out all the cells before it pays, openings apart
    length: int


@kernel
@allocates
def pair_cost(a: Strand, b: Strand, table: Ints, band: Ints, gap_extend: int, limit: int) -> int:
    """The cost, or OVER_LIMIT if it is above `limit`. Row i keeps within `band[i]` = (first, last)."""
    size = len(b.symbols)
    best, down = np.empty(size, np.int32), np.empty(size, np.int32)
    profile, priced = np.empty((len(table), size), np.int32), np.zeros(len(table), np.bool_)
    low = high = 0
    for i in range(a.length + 1):
        symbol = a.symbols[i]
        if not priced[symbol]:
            priced[symbol] = True
            for k in range(size):
                profile[symbol, k] = table[symbol, b.symbols[k]]
        low, last = max(low, band[i, 0] & -LANES), min(band[i, 1], b.length)
        extend = splat(a.extents[i + 1] - a.extents[i])
        across = previous = splat(OVER_LIMIT)
        above_left = splat(OVER_LIMIT if i else 0)
        k = low
        while k < high or (k <= last and (k == 0 or _promising(a, b, best, gap_extend, limit, i, k - 1))):
            above = load(best, k) if k < high else splat(OVER_LIMIT)
            gap = least(load(down, k) if k < high else above, above + spread(a.opens, i)) + extend
            gap = least(gap, splat(OVER_LIMIT))
            here = least(gap, shift_in(above_left, above) + load(profile, symbol * size + k))
            opened = shift_in(previous, here) + load(b.opens, k) - load(b.extents, k)
            across = least(last_lane(across), running_least(opened))
            store(down, k, gap)
            store(best, k, least(here, across + load(b.extents, k + 1)))
            above_left, previous = above, here
            k += LANES
        high = k
        if i % _ROWS_BETWEEN_TRIMS == 0:
            while low < high and not _any_promising(a, b, best, gap_extend, limit, i, low, low + LANES):
                low += LANES
            while low < high - LANES and not _any_promising(
                a, b, best, gap_extend, limit, i, high - LANES - 1, high
            ):
                high -= LANES
        if low >= high:
            return OVER_LIMIT
    return best[b.length] if low <= b.length < high and best[b.length] <= limit else OVER_LIMIT


@inline
def _promising(a: Strand, b: Strand, best: Ints, gap_extend: int, limit: int, i: int, k: int) -> bool:
    """Whether the cell stays within the limit when the known letters that one leaf has over are added."""
    a_over = a.extents[-1] - a.extents[i + 1] - gap_extend * (b.length - k)
    b_over = b.extents[-1] - b.extents[k + 1] - gap_extend * (a.length - i)
    return k <= b.length and best[k] + max(a_over, b_over, 0) <= limit


@inline
def _any_promising(
    a: Strand, b: Strand, best: Ints, gap_extend: int, limit: int, i: int, start: int, stop: int
) -> bool:
    found = False
    for k in range(start, stop):
        found |= _promising(a, b, best, gap_extend, limit, i, k)
    return found
