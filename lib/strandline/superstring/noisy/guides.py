"""Guides: for each column of a template, how far a read has got. Anchors fix some, and alignment the rest."""

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.jit import inner, kernel

ABSENT = -1  # the read does not cover this column
BETWEEN = -2  # it does, at a place still to be found
MARGIN = 16  # unknown bases on each side of a read, so that a band may overhang it

_MOST_CELLS = 1 << 21
_SURELY_DIAGONAL = 24  # columns between two anchors on one diagonal
_FAR = 1 << 14


def fill_guides(template: Codes, bases: Codes, guides: Ints) -> None:
    """Replace each run of BETWEEN by an alignment of fewest edits, with gaps as far left as they go."""
    _fill(template, bases, guides, np.empty(_MOST_CELLS, np.int16))


@kernel
def _fill(template: Codes, bases: Codes, guides: Ints, costs: Ints) -> None:
    for row in range(len(guides)):
        guide, known = guides[row], 0
        for column in range(len(guide)):
            if guide[column] == BETWEEN:
                continue
            if column > known + 1:
                _bridge(template[known:column], bases, guide[known : column + 1], costs)
            known = column


@inner
def _bridge(template: Codes, bases: Codes, guide: Ints, costs: Ints) -> None:
    columns, start = len(template), np.int64(guide[0])
    read = bases[start : guide[columns]]
    shift = len(read) - columns
    spare = 2 + int(0.8 * np.sqrt(columns))
    low = (shift if shift < 0 else 0) - spare
    width = (shift if shift > 0 else -shift) + 2 * spare + 2
    if (shift == 0 and columns <= _SURELY_DIAGONAL) or (columns + 1) * width + 1 >= len(costs):
        for column in range(1, columns):
            guide[column] = start + len(read) * column // columns
        return
    _fill_band(template, read, low, width, costs)
    column, reached = columns, len(read)
    while column > 0:
        cell = column * width + reached - column - low
        if reached > 0 and costs[cell] == costs[cell - width] + (template[column - 1] != read[reached - 1]):
            reached -= 1
        elif costs[cell] != costs[cell - width + 1] + 1:
            reached -= 1
            continue
        column -= 1
        guide[column] = start + reached if column else start


@inner
def _fill_band(template: Codes, read: Codes, low: int, width: int, costs: Ints) -> None:
    """Cell `column * width + d` is the edit distance on diagonal `low + d`. Each row's last is a wall."""
    for diagonal in range(width):
        costs[diagonal] = low + diagonal if low + diagonal >= 0 and diagonal < width - 1 else _FAR
    for column in range(1, len(template) + 1):
        above, row = (
            costs[(column - 1) * width : column * width],
            costs[column * width : (column + 1) * width],
        )
        base, left = template[column - 1], _FAR
        for diagonal in range(width - 1):
            last = np.uint64(column + low + diagonal - 1)
            cost = above[diagonal] + (read[last] != base if last < np.uint64(len(read)) else True)
            gap = (above[diagonal + 1] if above[diagonal + 1] < left else left) + 1
            left = cost if cost < gap else gap
            row[diagonal] = left
        row[width - 1] = _FAR
