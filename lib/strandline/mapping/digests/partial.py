"""Partial digest: sites on a line from the distances between all pairs of them.

The measured lengths are dealt out to pairs of sites, longest first. A pair can take its turn only
after the pairs that enclose it, which places sites from the ends inward, as the classic backtracking
does. What is known of the positions is kept as a limit on each difference, so that errors never add
up unseen. Lengths that the tolerance cannot tell apart could be dealt in very many ways; a first
sweep therefore merges all that leads to the same region, and backtracking finds one map in each.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from strandline.arrays import Ints
from strandline.errors import TooLittleData
from strandline.mapping.digests.maps import Band, Maps, RestrictionMap, best_fit, listed

MOST_SITES = 100  # with the two ends
_MOST_STEPS = 100_000
_RESOLUTION = 10**12  # the whole molecule, in the integers that the search works with
_ROUNDING = 10


class _State(NamedTuple):
    """Site i still lacks its lengths to the sites up to `reach[i]`. x[j] - x[i] is at most `limits[i, j]`."""

    reach: tuple[int, ...]
    limits: Ints


class _OutOfSteps(Exception):
    pass


def site_count(lengths: int) -> int | None:
    """How many sites, with the two ends, have this many pairs."""
    sites = (1 + math.isqrt(1 + 8 * lengths)) // 2
    return sites if math.comb(sites, 2) == lengths else None


def partial_digest(lengths: Sequence[float], tolerance: float, limit: int) -> Maps:
    """The number of lengths must suit `site_count`."""
    search = _Search(sorted(lengths, reverse=True), tolerance)
    return listed(search.maps(limit), limit)


class _Search:
    def __init__(self, lengths: list[float], tolerance: float) -> None:
        self._lengths = lengths
        self._sites = site_count(len(lengths)) or 0
        if self._sites > MOST_SITES:
            raise TooLittleData(f"A partial digest may have {MOST_SITES} sites. Map the molecule in parts.")
        scaled = np.array(lengths) / lengths[0] * _RESOLUTION
        self._least = (scaled * (1 - tolerance)).astype(np.int64) - _ROUNDING
        self._most = (scaled * (1 + tolerance)).astype(np.int64) + _ROUNDING
        self._steps = 0

    def maps(self, limit: int) -> Iterator[RestrictionMap | None]:
        mapped: list[Ints] = []
        try:
            for region in self._regions():
                mirror = region[::-1, ::-1].T
                if not any(_meet(mirror, other) for other in mapped) and (found := self._map_in(region)):
                    mapped.append(region)
                    yield found
                    if len(mapped) > limit:
                        return
        except _OutOfSteps:
            yield None

    def _regions(self) -> list[Ints]:
        """Limits that between them hold every map or its mirror image."""
        ahead = np.arange(self._sites) - np.arange(self._sites)[:, None]
        limits = np.where(
            ahead > 0, self._most[0] - (self._sites - 1 - ahead) * self._least[-1], ahead * self._least[-1]
        )
        states = [self._start(limits)]
        for turn in range(len(self._lengths)):
            by_reach: dict[tuple[int, ...], list[Ints]] = {}
            for state in states:
                for _, after in self._deals(state, turn):
                    _merge(by_reach.setdefault(after.reach, []), after.limits)
            states = [_State(reach, limits) for reach, regions in by_reach.items() for limits in regions]
        return [state.limits for state in states]

    def _map_in(self, region: Ints) -> RestrictionMap | None:
        pending: list[tuple[_State, list[tuple[int, int]]]] = [(self._start(region), [])]
        while pending:
            state, pairs = pending.pop()
            if len(pairs) == len(self._lengths):
                bands = [Band(length, list(range(*pair))) for length, pair in zip(self._lengths, pairs)]
                return best_fit(bands, [1] * (self._sites - 2) + [0])
            deals = list(self._deals(state, len(pairs)))
            deals.sort(key=lambda deal: state.limits[deal[0]] - state.limits[deal[0][::-1]])
            pending += [(after, [*pairs, pair]) for pair, after in deals]  # the longest pair is tried first
        return None

    def _start(self, limits: Ints) -> _State:
        return _State((self._sites - 1,) * self._sites, limits)

    def _deals(self, state: _State, turn: int) -> Iterator[tuple[tuple[int, int], _State]]:
        """Each pair that can take this turn's length, and what then holds."""
        reach, limits = state
        shorter = self._most[turn:][self._most[turn:] < self._most[turn]]
        for left, right in enumerate(reach):
            if right <= left or (left and reach[left - 1] >= right):
                continue
            if -limits[right, left] <= self._most[turn] and self._least[turn] <= limits[left, right]:
                after = _State(
                    (*reach[:left], right - 1, *reach[left + 1 :]),
                    _limited(
                        _limited(limits, left, right, self._most[turn]), right, left, -self._least[turn]
                    ),
                )
                if self._can_finish(after, turn + 1):
                    yield (left, right), after
            # Equal lengths go out from the left, so a pair that no shorter one suits is not passed over.
            # Of a map and its mirror image, one gives the second length to the left end.
            if turn == 1 or not len(shorter) or -limits[right, left] > shorter[0]:
                return

    def _can_finish(self, state: _State, turn: int) -> bool:
        """Whether the lengths still to deal could, rank by rank, suit the pairs still waiting."""
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise _OutOfSteps
        sites = np.arange(self._sites)
        waiting = (sites > sites[:, None]) & (sites <= np.array(state.reach)[:, None])
        least, most = np.sort(-state.limits.T[waiting]), np.sort(state.limits[waiting])
        return bool((least[::-1] <= self._most[turn:]).all() and (most[::-1] >= self._least[turn:]).all())


def _limited(limits: Ints, start: int, end: int, most: int) -> Ints:
    """With x[end] - x[start] at most `most`, and all that follows from it."""
    return np.minimum(limits, limits[:, start, None] + most + limits[end])


def _meet(one: Ints, other: Ints) -> bool:
    """Whether every distance could be the same in both regions."""
    return bool((one + other.T >= 0).all())


def _merge(regions: list[Ints], new: Ints) -> None:
    while (met := next((place for place, old in enumerate(regions) if _meet(old, new)), None)) is not None:
        new = np.maximum(new, regions.pop(met))
    regions.append(new)
