"""Double digest: the order of two enzymes' sites from the fragments of each alone and of both together.

The map grows from the left, a piece of the joint digest at a time. After each piece one enzyme cuts,
or both. All that the rest depends on is how far back each enzyme last cut, which is kept as a range.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from strandline.errors import TooLittleData
from strandline.mapping.digests.maps import SLACK, Band, Maps, RestrictionMap, best_fit, listed

MOST_PIECES = 200
_MOST_STEPS = 3_000_000
_STEPS_A_FIT = 200

_Range = tuple[float, float]
_Lengths = tuple[float, ...]
_JUST_CUT: _Range = (0.0, 0.0)


class _State(NamedTuple):
    """What is left to place, sorted, and for each enzyme the length of its unfinished fragment."""

    pieces: _Lengths
    fragments: tuple[_Lengths, _Lengths]
    behind: tuple[_Range, _Range]


class _Step(NamedTuple):
    """A piece, and for each enzyme the fragment that ends with it, or 0."""

    piece: float
    ended: tuple[float, float]

    @property
    def cutter(self) -> int:
        return bool(self.ended[0]) + 2 * bool(self.ended[1])


def double_digest(
    first: Sequence[float],
    second: Sequence[float],
    both: Sequence[float],
    circular: bool,
    tolerance: float,
    limit: int,
) -> Maps:
    """Maps that differ only in lengths that the tolerance cannot tell apart count as one."""
    if len(both) > MOST_PIECES:
        raise TooLittleData(f"A double digest may have {MOST_PIECES} fragments. Map the molecule in parts.")
    # A circle starts with the first enzyme's longest fragment, anywhere in one of the second's.
    behind = (_JUST_CUT, (0.0, max(second) * (1 + tolerance)) if circular else _JUST_CUT)
    start = _State(tuple(sorted(both)), (tuple(sorted(first)), tuple(sorted(second))), behind)
    return listed(_Search(start, circular, tolerance).maps(limit), limit)


class _Search:
    def __init__(self, start: _State, circular: bool, tolerance: float) -> None:
        self._start = start
        self._circular = circular
        self._tolerance = tolerance + SLACK
        self._dead_ends: set[_State] = set()
        self._steps = 0

    def maps(self, limit: int) -> list[RestrictionMap | None]:
        best: dict[tuple[tuple[float, int], ...], RestrictionMap] = {}
        alike = _alike(self._start.pieces, self._tolerance)
        for steps in self._walks(self._start) if self._totals_agree() else ():
            self._steps += _STEPS_A_FIT
            cutters = [step.cutter for step in steps]
            cutters[-1] *= self._circular
            found = best_fit(_bands(steps), cutters)
            key = self._canonical([alike[step.piece] for step in steps], cutters)
            if found.error <= self._tolerance and (key not in best or found.error < best[key].error):
                best[key] = found
            if len(best) > limit:
                break
        return [*best.values(), *([None] if self._steps > _MOST_STEPS else [])]

    def _range(self, length: float) -> _Range:
        return length * (1 - self._tolerance), length * (1 + self._tolerance)

    def _totals_agree(self) -> bool:
        totals = [sum(lane) for lane in (self._start.pieces, *self._start.fragments)]
        return self._range(max(totals))[0] <= self._range(min(totals))[1]

    def _walks(self, state: _State) -> Iterator[list[_Step]]:
        if not state.pieces:
            yield []
            return
        is_dead_end = True
        for step, after in self._moves(state):
            if self._steps > _MOST_STEPS:
                return
            if after not in self._dead_ends:
                for rest in self._walks(after):
                    is_dead_end = False
                    yield [step, *rest]
        if is_dead_end:
            self._dead_ends.add(state)

    def _moves(self, state: _State) -> Iterator[tuple[_Step, _State]]:
        for piece in dict.fromkeys(state.pieces):
            pieces = _without(state.pieces, piece)
            size = self._range(piece)
            self._steps += 1
            endings = [self._endings(state, enzyme, size) for enzyme in (0, 1)]
            for (one, (low, high)), (other, (least, most)) in product(*endings):
                low, high = max(low, least), min(high, most)
                if low > high or not (one or other):
                    continue
                self._steps += 1
                left = _without(state.fragments[0], one), _without(state.fragments[1], other)
                first, second = (
                    _JUST_CUT if ended else (behind[0] + low, behind[1] + high)
                    for ended, behind in zip((one, other), state.behind)
                )
                if self._counts_agree(len(pieces), len(left[0]), len(left[1])):
                    yield _Step(piece, (one, other)), _State(pieces, left, (first, second))

    def _endings(self, state: _State, enzyme: int, size: _Range) -> list[tuple[float, _Range]]:
        """Each fragment that could end with the next piece, or 0 to run on, and the piece's size then."""
        fragments, behind = state.fragments[enzyme], state.behind[enzyme]
        if not fragments:  # on a circle, the rest belongs to the fragment that spans the start
            return [(0.0, size)]
        endings = [(0.0, (size[0], min(size[1], self._range(fragments[-1])[1] - behind[0])))]
        is_first = self._circular and enzyme == 0 and fragments == self._start.fragments[0]
        for fragment in fragments[-1:] if is_first else dict.fromkeys(fragments):
            least, most = self._range(fragment)
            endings.append((fragment, (max(size[0], least - behind[1]), min(size[1], most - behind[0]))))
        return [(fragment, (low, high)) for fragment, (low, high) in endings if low <= high]

    def _counts_agree(self, pieces: int, first: int, second: int) -> bool:
        """Each piece ends a fragment. The last ends one of the first enzyme, and on a line of both."""
        if not pieces:
            return first == second == 0
        if self._circular:
            return first > 0 and max(first, second) <= pieces <= first + second
        return first > 0 and second > 0 and max(first, second) <= pieces < first + second

    def _canonical(self, pieces: list[float], cutters: list[int]) -> tuple[tuple[float, int], ...]:
        """The same for a map, its mirror image and its rotations."""
        forward = tuple(zip(pieces, cutters))
        backward = tuple(zip(pieces, cutters[-1:] + cutters[:-1]))[::-1]
        turns = range(len(pieces) if self._circular else 1)
        return min(way[turn:] + way[:turn] for way in (forward, backward) for turn in turns)


def _without(lengths: _Lengths, length: float) -> _Lengths:
    if not length:
        return lengths
    place = lengths.index(length)
    return lengths[:place] + lengths[place + 1 :]


def _alike(lengths: _Lengths, tolerance: float) -> dict[float, float]:
    """For each of the sorted lengths, the first of its group. A group's could all be one true length."""
    groups, first = {}, lengths[0]
    for length in lengths:
        if length * (1 - tolerance) > first * (1 + tolerance):
            first = length
        groups[length] = first
    return groups


def _bands(steps: list[_Step]) -> list[Band]:
    bands = [Band(step.piece, [place]) for place, step in enumerate(steps)]
    for enzyme in (0, 1):
        ends = [place for place, step in enumerate(steps) if step.ended[enzyme]]
        for before, end in zip([ends[-1] - len(steps), *ends], ends):
            pieces = [place % len(steps) for place in range(before + 1, end + 1)]
            bands.append(Band(steps[end].ended[enzyme], pieces))
    return bands
