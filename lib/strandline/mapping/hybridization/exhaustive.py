"""The fewest blocks of a small table with untested cells, where Hamming distances only give a bound.

What a partial tour leaves for the rest is the set of columns used, and each row's first and latest
tested value. Tours that agree in those are one state. Rows are the bits of Python integers.
"""

from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from strandline.arrays import Ints
from strandline.mapping.hybridization.hamming import Table

_WIDEST = 30
_MOST_STATES = 300_000


class _State(NamedTuple):
    unused: frozenset[int]
    tested: int
    first: int
    latest: int


def optimal_tour(table: Table, known: Ints) -> Ints | None:
    """The best tour, which is `known` unless one beats it; None if the search is too large."""
    if table.width > _WIDEST:
        return None
    hits, untested = table.hits.dense(), table.untested.dense()
    ones, zeros = (
        [int.from_bytes(np.packbits(column)) for column in cells.T] for cells in (hits, ~hits & ~untested)
    )
    to_beat = 2 * (table.total(known) - table.endless_rows())
    start = _State(frozenset(range(1, table.width)), ones[0] | zeros[0], ones[0], ones[0])
    layer, states = {start: (0, [0])}, 0
    for _ in range(1, table.width):
        longer: dict[_State, tuple[int, list[int]]] = {}
        for state, (changes, tour) in layer.items():
            if (states := states + len(state.unused)) > _MOST_STATES:
                return None
            for column in sorted(state.unused):
                after = _extended(state, column, ones[column], zeros[column])
                total = changes + ((state.latest ^ after.latest) & state.tested).bit_count()
                is_best_way = after not in longer or total < longer[after][0]
                if is_best_way and total + _changes_ahead(after, ones, zeros) < to_beat:
                    longer[after] = (total, [*tour, column])
        layer = longer
    return min([known, *(np.array(tour) for _, tour in layer.values())], key=table.total)


def _extended(state: _State, column: int, ones: int, zeros: int) -> _State:
    first = state.first | (ones & ~state.tested)
    return _State(state.unused - {column}, state.tested | ones | zeros, first, (state.latest | ones) & ~zeros)


def _changes_ahead(state: _State, ones: list[int], zeros: list[int]) -> int:
    """A row must get back to its first value, and must show every value that is still to come."""
    ones_ahead, zeros_ahead = (reduce(or_, map(bits.__getitem__, state.unused), 0) for bits in (ones, zeros))
    away = state.first ^ state.latest
    must_leave = (ones_ahead & ~state.latest | zeros_ahead & state.latest) & state.tested & ~away
    return away.bit_count() + 2 * must_leave.bit_count()
