"""The part of the alignment matrix worth filling: a corridor around pins, cells known to be on the path."""

import math
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.jit import inner, kernel
from strandline.multiple.words import SCRAMBLER, word_at_each, word_size
from strandline.strings.packed import offsets_of

SMALL_AREA = 1_000_000  # cells; a rectangle this small is filled whole, as short words match by chance
_LARGEST_AREA = 100_000_000  # a larger rectangle without pins is crossed along its diagonal
_SUPPORT = 5  # a pin needs this many others close to it, and near its diagonal
_SUPPORT_REACH = 300
_SUPPORT_DRIFT = 6
_ABSENT, _REPEATED = -1, -2


class Corridor(NamedTuple):
    """After i columns of the first profile, the path has passed `lows[i]` to `highs[i]` of the second."""

    lows: Ints
    highs: Ints

    @property
    def offsets(self) -> Ints:
        """Where each row starts when the corridor's cells are laid end to end, and then their number."""
        return offsets_of(self.highs - self.lows + 1)


def whole_matrix(height: int, width: int) -> Corridor:
    return Corridor(np.zeros(height + 1, np.int64), np.full(height + 1, width))


def corridor_around(rows: Ints, columns: Ints, height: int, width: int, margin: int, firm: int) -> Corridor:
    """The rectangles between successive pins.

    A pin may move by `margin`, unless it has an unbroken run of `firm` pins on either side.
    """
    corridor = Corridor(np.empty(height + 1, np.int64), np.empty(height + 1, np.int64))
    _bound_rows(rows, columns, width, margin, firm, corridor)
    return corridor


def find_pins(first: Codes, second: Codes, letters: int) -> tuple[Ints, Ints]:
    """Rising pairs of positions, at the middles of shared words. Codes from `letters` up match nothing.

    Words must be unique in the rectangle searched, so each rectangle left between pins is searched
    again with shorter words. That carries the chain through repeats and diverged stretches.
    """
    partners = np.full(len(first), _ABSENT)
    pending = [(0, len(first), 0, len(second))]
    while pending:
        top, bottom, left, right = pending.pop()
        rows, columns = _chained_words(first[top:bottom], second[left:right], letters)
        if not len(rows):
            rows, columns = _diagonal(bottom - top, right - left)
            partners[top + rows] = left + columns
            continue
        rows, columns = top + rows, left + columns
        partners[rows] = columns
        tops, bottoms = np.append(top, rows + 1), np.append(rows, bottom)
        lefts, rights = np.append(left, columns + 1), np.append(columns, right)
        large = (bottoms - tops) * (rights - lefts) > SMALL_AREA
        pending += zip(*(side[large].tolist() for side in (tops, bottoms, lefts, rights)))
    rows = np.flatnonzero(partners >= 0)
    return rows, partners[rows]


def _chained_words(first: Codes, second: Codes, letters: int) -> tuple[Ints, Ints]:
    size = word_size(2 * max(len(first), len(second)), letters)
    partners = _unique_partners(word_at_each(first, letters, size), word_at_each(second, letters, size))
    rows = np.flatnonzero(partners >= 0)
    columns = partners[rows]
    chain = _longest_rising(columns)
    rows, columns = rows[chain], columns[chain]
    kept = _supported(rows, columns)
    return rows[kept] + size // 2, columns[kept] + size // 2


def _supported(rows: Ints, columns: Ints) -> Ints:
    down, across = rows[_SUPPORT:] - rows[:-_SUPPORT], columns[_SUPPORT:] - columns[:-_SUPPORT]
    close = (down <= _SUPPORT_REACH) & (np.abs(down - across) <= _SUPPORT_DRIFT)
    # The outermost pins of a group are the likeliest to be chance, so only the middle one is kept.
    return np.flatnonzero(close) + _SUPPORT // 2


def _diagonal(height: int, width: int) -> tuple[Ints, Ints]:
    pieces = min(math.ceil(height * width / _LARGEST_AREA), height, width)
    cuts = np.arange(1, pieces)
    return cuts * height // max(pieces, 1), cuts * width // max(pieces, 1)


@kernel
def _bound_rows(rows: Ints, columns: Ints, width: int, margin: int, firm: int, corridor: Corridor) -> None:
    lows, highs = corridor
    height = len(lows) - 1
    for i in range(height + 1):
        lows[i], highs[i] = 0, width
    for pin in range(len(rows)):
        slack, back, ahead = margin, pin - firm, pin + firm
        if (
            back >= 0
            and ahead < len(rows)
            and rows[ahead] - rows[back] == columns[ahead] - columns[back] == 2 * firm
        ):
            slack = 0
        before, after = rows[pin] - slack, rows[pin] + 1 + slack
        if after <= height:
            lows[after] = max(lows[after], columns[pin] + 1)
        if before >= 0:
            highs[before] = min(highs[before], columns[pin])
    for i in range(height):
        lows[i + 1] = max(lows[i + 1], lows[i])
        highs[height - 1 - i] = min(highs[height - 1 - i], highs[height - i])


def _unique_partners(words: Ints, others: Ints) -> Ints:
    """For each word that comes once in both lists, its place among the others. The rest are negative."""
    slots = np.full(2 << len(words).bit_length(), _ABSENT, np.int32)
    partners = np.full(len(words), _ABSENT)
    _pair_up(words, others, slots, partners)
    return partners


@kernel
def _pair_up(words: Ints, others: Ints, slots: Ints, partners: Ints) -> None:
    """`slots` is a hash table of the places where words first come."""
    for place in range(len(words)):
        if words[place] >= 0:
            slot = _slot_of(words[place], words, slots)
            if slots[slot] == _ABSENT:
                slots[slot] = place
            else:
                partners[slots[slot]] = _REPEATED
    for other in range(len(others)):
        place = slots[_slot_of(others[other], words, slots)]
        if place != _ABSENT:
            partners[place] = other if partners[place] == _ABSENT else _REPEATED


@inner
def _slot_of(word: int, words: Ints, slots: Ints) -> int:
    mask = len(slots) - 1
    slot = (word * SCRAMBLER >> 32) & mask
    while slots[slot] != _ABSENT and words[slots[slot]] != word:
        slot = (slot + 1) & mask
    return slot


def _longest_rising(values: Ints) -> Ints:
    chain = np.empty(len(values), np.int64)
    return chain[: _deal(values, chain, np.empty_like(chain))]


@kernel
def _deal(values: Ints, tops: Ints, before: Ints) -> int:
    """Patience sorting. The indices of a longest rising subsequence are left in `tops`."""
    piles = 0
    for index in range(len(values)):
        low, high = 0, piles
        if piles and values[tops[piles - 1]] < values[index]:
            low = piles
        while low < high:
            middle = (low + high) // 2
            if values[tops[middle]] < values[index]:
                low = middle + 1
            else:
                high = middle
        before[index] = tops[low - 1]
        tops[low] = index
        piles = max(piles, low + 1)
    for pile in range(piles - 1, 0, -1):
        tops[pile - 1] = before[tops[pile]]
    return piles
