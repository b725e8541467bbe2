"""Shortening a round tour by Lin-Kernighan and Or-opt moves, kicked out of each local optimum."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.jit import inner, kernel

DEEPEST_CHAIN = 6
_FIRST_STEPS = 3
_LONGEST_SEGMENT = 3


class Tour(NamedTuple):
    """A tour under search. Distances are int32, and the other integers int64."""

    distances: Ints
    neighbours: Ints  # each city's nearest, nearest first
    order: Ints
    place: Ints
    pending: Ints  # a stack of the cities worth another look; its last cell is its height
    is_pending: Flags
    chain: Ints  # the cities t2, t3 and t4 of each step in the current Lin-Kernighan move


@kernel
def improve(tour: Tour, kicks: Ints, best: Ints) -> None:
    """Leave in `best` the shortest order met. A kick is a place and the lengths of two stretches to swap."""
    size = len(best)
    for kick in range(-1, len(kicks)):
        gain = _kick(tour, kicks[kick, 0], kicks[kick, 1], kicks[kick, 2]) if kick >= 0 else 0
        gain += _descend(tour)
        for place in range(size):
            if gain >= 0:  # equal tours are taken too, since Hamming distances have wide plateaus
                best[place] = tour.order[place]
            else:
                tour.order[place] = best[place]
                tour.place[best[place]] = place


@inner
def _descend(tour: Tour) -> int:
    total = 0
    while tour.pending[-1]:
        tour.pending[-1] -= 1
        city = tour.pending[tour.pending[-1]]
        tour.is_pending[city] = False
        for way in (1, -1):
            total += _lin_kernighan(tour, city, way) or _or_opt(tour, city, way)
    return total


@inner
def _beside(order: Ints, place: Ints, city: int, way: int) -> int:
    """The next city, or with `way` -1 the one before."""
    at = place[city] + way
    return order[at if at < len(order) else 0]


@inner
def _wake(tour: Tour, city: int) -> None:
    if not tour.is_pending[city]:
        tour.is_pending[city] = True
        tour.pending[tour.pending[-1]] = city
        tour.pending[-1] += 1


@inner
def _exchange(order: Ints, place: Ints, a: int, b: int, c: int, d: int) -> None:
    """Replace edges a-b and c-d, which point the same way, by a-c and b-d."""
    size = len(order)
    if order[place[b] - 1] != a:
        a, b, c, d = b, a, d, c
    low, length = place[b], (place[c] - place[b]) % size + 1
    if 2 * length > size:
        low, length = place[d], size - length
    high = (low + length - 1) % size
    for _ in range(length // 2):
        order[low], order[high] = order[high], order[low]
        place[order[low]], place[order[high]] = low, high
        low = low + 1 if low + 1 < size else 0
        high = high - 1 if high else size - 1


@inner
def _lin_kernighan(tour: Tour, t1: int, way: int) -> int:
    """Break the edge beside t1 and chain exchanges while they promise a gain. Keeps the best prefix."""
    distances, order, place, chain = tour.distances, tour.order, tour.place, tour.chain
    start = _beside(order, place, t1, way)
    for first in range(min(_FIRST_STEPS, tour.neighbours.shape[1])):
        t2, credit = start, np.int64(distances[t1, start])
        depth = best_depth = best_gain = 0
        choices = tour.neighbours[t2, first : first + 1]
        while depth < DEEPEST_CHAIN:
            t3, t4 = _next_step(tour, t1, t2, credit, choices, chain[:depth])
            if t3 < 0:
                break
            _exchange(order, place, t1, t2, t4, t3)
            chain[depth, 0], chain[depth, 1], chain[depth, 2] = t2, t3, t4
            depth += 1
            credit += distances[t3, t4] - distances[t2, t3]
            if credit - distances[t4, t1] > best_gain:
                best_depth, best_gain = depth, credit - distances[t4, t1]
            t2, choices = t4, tour.neighbours[t4]
        for step in range(depth - 1, best_depth - 1, -1):
            _exchange(order, place, t1, chain[step, 2], chain[step, 0], chain[step, 1])
        if best_gain:
            for step in range(best_depth):
                for city in (chain[step, 0], chain[step, 1], chain[step, 2], t1):
                    _wake(tour, city)
            return best_gain
    return 0


@inner
def _next_step(tour: Tour, t1: int, t2: int, credit: np.int64, choices: Ints, chain: Ints) -> tuple[int, int]:
    """The edge t3-t4 whose exchange for t2-t3 gains most, or -1 for none."""
    distances = tour.distances
    back = -1 if tour.order[tour.place[t2] - 1] == t1 else 1
    best_t3 = best_t4 = -1
    best_gain = 0
    for t3 in choices:
        if distances[t2, t3] >= credit:
            break
        t4 = _beside(tour.order, tour.place, t3, back)
        allowed = t3 != t1 and t4 != t2
        for step in range(len(chain)):  # an edge that this move added stays
            a, b = chain[step, 0], chain[step, 1]
            allowed &= (t3 != a or t4 != b) and (t3 != b or t4 != a)
        gain = distances[t3, t4] - distances[t2, t3]
        if allowed and (best_t3 < 0 or gain > best_gain):
            best_t3, best_t4, best_gain = t3, t4, gain
    return best_t3, best_t4


@inner
def _or_opt(tour: Tour, first: int, way: int) -> int:
    """Move a few cities, starting at `first`, to beside one of its neighbours."""
    distances, order, place = tour.distances, tour.order, tour.place
    size = len(order)
    before, last = _beside(order, place, first, -way), first
    for length in range(1, min(_LONGEST_SEGMENT, size - 3) + 1):
        after = _beside(order, place, last, way)
        freed = distances[before, first] + distances[last, after] - distances[before, after]
        for near in tour.neighbours[first]:
            for side in (way, -way):
                far = _beside(order, place, near, side)
                gain = freed + distances[near, far] - distances[near, first] - distances[last, far]
                left = near if side == way else far
                if gain > 0 and length <= (place[left] - place[first]) * way % size < size - 1:
                    _move_segment(tour, before, first, last, after, left, near + far - left)
                    if side != way:
                        _exchange(order, place, left, first, last, near)
                    return gain
        last = after
    return 0


@inner
def _move_segment(tour: Tour, before: int, first: int, last: int, after: int, left: int, right: int) -> None:
    """From `before first..last after .. left right` to `before after .. left first..last right`."""
    _exchange(tour.order, tour.place, before, first, left, right)
    _exchange(tour.order, tour.place, before, left, after, last)
    _exchange(tour.order, tour.place, left, last, first, right)
    for city in (before, first, last, after, left, right):
        _wake(tour, city)


@inner
def _kick(tour: Tour, start: int, one: int, other: int) -> int:
    distances, order, size = tour.distances, tour.order, len(tour.order)
    before, first = order[start % size], order[(start + 1) % size]
    last, after = order[(start + one) % size], order[(start + one + 1) % size]
    left, right = order[(start + one + other) % size], order[(start + one + other + 1) % size]
    _move_segment(tour, before, first, last, after, left, right)
    broken = distances[before, first] + distances[last, after] + distances[left, right]
    return broken - distances[before, after] - distances[left, first] - distances[last, right]
