"""The cells of a three-way alignment's cube that lie near a path through it."""

from typing import NamedTuple, TypeAlias

import numpy as np

from strandline.arrays import Ints
from strandline.jit import allocates, inline, inner
from strandline.treealign.lanes import LANES

Line: TypeAlias = tuple[int, int, int]


class Tube(NamedTuple):
    """A line is the cells of one (i, j): whole vectors of them, between two vectors of padding."""

    planes: Ints  # [i]: the least j, the greatest j, and the number of line (i, 0)
    lines: Ints  # [line]: the first k, one past the last, and the number of cell (i, j, 0)
    size: int
    last_k: int  # lines may run past it
    locked: bool  # whether i and j keep to the path


@inner
@allocates
def tube_around(path: Ints, narrow: int, wide: int) -> Tube:
    """The cells within `narrow` of some `path[step]` in i and j, and within `wide` of it in k."""
    last_i, last_j, last_k = path[-1, 0], path[-1, 1], path[-1, 2]
    near = np.empty((2, len(path), 2), np.int64)
    for axis in range(2):
        first = last = 0
        for value in range(path[-1, axis] + 1):
            while path[first, axis] < value - narrow:
                first += 1
            while last + 1 < len(path) and path[last + 1, axis] <= value + narrow:
                last += 1
            near[axis, value, 0], near[axis, value, 1] = first, last
    planes = np.empty((last_i + 1, 3), np.int64)
    count = 0
    for i in range(last_i + 1):
        low, high = max(path[near[0, i, 0], 1] - narrow, 0), min(path[near[0, i, 1], 1] + narrow, last_j)
        planes[i, 0], planes[i, 1], planes[i, 2] = low, high, count - low
        count += high - low + 1
    lines = np.empty((count, 3), np.int64)
    size = LANES
    for i in range(last_i + 1):
        for j in range(planes[i, 0], planes[i, 1] + 1):
            first, last = max(near[0, i, 0], near[1, j, 0]), min(near[0, i, 1], near[1, j, 1])
            low, high = max(path[first, 2] - wide, 0), min(path[last, 2] + wide, last_k) + 1
            spare = (low - high) & (LANES - 1)
            length = high - low + spare
            low = max(low - spare // 2, 0)
            line = planes[i, 2] + j
            lines[line, 0], lines[line, 1], lines[line, 2] = low, low + length, size - low
            size += length + LANES
    return Tube(planes, lines, size, last_k, narrow == 0)


@inline
def line_at(planes: Ints, lines: Ints, i: int, j: int) -> Line:
    """A line outside the tube has only the first padding."""
    if i < 0 or j < planes[i, 0] or j > planes[i, 1]:
        return 0, 0, 0
    line = planes[i, 2] + j
    return lines[line, 0], lines[line, 1], lines[line, 2]


@inline
def vector_at(line: Line, k: int) -> int:
    """Where to load the cells from k on, so that those which the line lacks are padding."""
    return line[2] + min(max(k, line[0] - LANES, -line[2]), line[1])
