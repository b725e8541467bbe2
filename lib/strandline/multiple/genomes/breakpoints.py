"""Where runs end: the cuts that they ask of the reference, and how far each then reaches."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from strandline.arrays import Codes
from strandline.multiple.genomes.islands import surplus
from strandline.multiple.genomes.runs import Run
from strandline.multiple.genomes.stretch import Genome, Stretch
from strandline.strings.encoding import encode

SLACK = 30  # a run may pass a cut by this much, as matches overshoot by chance
_REACH = 0.15  # and, between genomes that are not close, may stop short of it by this share of an island


@dataclass(eq=False)
class _Front:
    """One end of a run in one genome. It can grow by `step`, up to the front that it faces or the limit."""

    position: int
    step: int
    limit: int
    facing: "_Front | None" = None

    @property
    def room(self) -> int:
        return abs((self.facing.position if self.facing else self.limit) - self.position)

    def ahead(self, stretch: Stretch, most: int) -> Codes:
        """The nearest bases in its room."""
        start, end = sorted((self.position, self.position + self.step * min(self.room, most)))
        return encode(stretch.part(start, end).text)

    def grow(self, bases: int) -> None:
        self.position += self.step * min(bases, self.room)


@dataclass(eq=False)
class _End:
    run: Run
    query: _Front
    target: _Front
    broken: bool = False  # the genome goes on from here, but not as the reference does

    @property
    def zone(self) -> tuple[int, int]:
        """Any cut from the first position to the second will serve this breakpoint."""
        at, step = self.target.position, self.target.step
        close, island = self.run.likeness
        reach = 0 if close else min(self.target.room, int(_REACH * island))
        near, far = at - step * SLACK, at + step * (reach + SLACK)
        return min(near, far), max(near, far)

    def borders_island(self, target: Stretch) -> bool:
        room, island = self.query.room, self.run.likeness.island
        if room < island:
            return False
        source = self.run.query.flipped() if self.run.reverse else self.run.query
        return surplus(self.query.ahead(source, room), self.target.ahead(target, room)) >= island


class RunEnds:
    """The ends of one genome's runs."""

    def __init__(self, runs: Sequence[Run], targets: Genome) -> None:
        self.pairs = [(_end(run, 0, targets), _end(run, 1, targets)) for run in runs]
        self.ends = [end for pair in self.pairs for end in pair]
        _face(self.ends, lambda end: (end.run.source, end.query))
        looping = [
            end
            for pair in _face(self.ends, lambda end: (end.run.target, end.target))
            for end in pair
            if pair[0].run.source == pair[1].run.source
        ]
        for end in self.ends:
            end.broken = end.query.facing is not None or end.borders_island(targets[end.run.target])
        for end in looping:
            end.broken = True

    def grown(self, cuts: Sequence[list[int]], shortest_block: int) -> list[Run]:
        """The runs, with an empty match added at each end to mark how far they reach."""
        for end in self.ends:
            if end.broken:
                _grow_to_cut(end, cuts[end.run.target])
            elif not end.target.facing or end.query.room <= end.target.room + shortest_block:
                end.target.grow(end.query.room)
                end.query.grow(end.query.room)
        for end in self.ends:
            if end.query.room < shortest_block:
                end.query.grow(end.query.room)
        return [_reaching(*pair) for pair in self.pairs]


def fewest_cuts(genomes: Iterable[RunEnds], targets: Genome) -> list[list[int]]:
    """For each target, its two ends and as few positions as serve all breakpoints."""
    wanted: list[list[_End]] = [[] for _ in targets]
    for genome in genomes:
        for end in genome.ends:
            if end.broken and end.zone[0] > 0 and end.zone[1] < targets[end.run.target].length:
                wanted[end.run.target].append(end)
    return [[0, *_stab(ends), target.length] for ends, target in zip(wanted, targets)]


def _stab(ends: list[_End]) -> list[int]:
    groups: list[list[_End]] = []
    for end in sorted(ends, key=lambda end: end.zone[1]):
        if not groups or end.zone[0] > groups[-1][0].zone[1]:
            groups.append([])
        groups[-1].append(end)
    cuts = set()
    for group in groups:
        low, high = max(end.zone[0] for end in group), group[0].zone[1]
        middle = sorted(end.target.position for end in group)[len(group) // 2]
        cuts.add(min(max(middle, low), high))
    return sorted(cuts)


def _end(run: Run, side: int, targets: Genome) -> _End:
    step = 1 if side else -1
    query = _Front(
        run.on_source(run.query_span[side]),
        -step if run.reverse else step,
        run.on_source(side * run.query.length),
    )
    return _End(run, query, _Front(run.target_span[side], step, side * targets[run.target].length))


def _face(ends: list[_End], view: Callable[[_End], tuple[int, _Front]]) -> list[tuple[_End, _End]]:
    """Introduce the ends that face each other on a stretch, and return those pairs."""
    pairs = []
    in_order = sorted(ends, key=lambda end: (view(end)[0], view(end)[1].position, -view(end)[1].step))
    for before, after in pairwise(in_order):
        (stretch, left), (other_stretch, right) = view(before), view(after)
        if stretch == other_stretch and left.step > 0:
            left.facing, right.facing = right, left
            pairs.append((before, after))
    return pairs


def _grow_to_cut(end: _End, cuts: list[int]) -> None:
    distances = (np.array(cuts) - end.target.position) * end.target.step
    distance = int(distances[distances >= -SLACK].min())
    if distance > 0:
        end.target.grow(distance)
        end.query.grow(distance)


def _reaching(first: _End, last: _End) -> Run:
    run = first.run
    return replace(
        run,
        query_starts=np.r_[
            run.on_source(first.query.position), run.query_starts, run.on_source(last.query.position)
        ],
        target_starts=np.r_[first.target.position, run.target_starts, last.target.position],
        lengths=np.r_[0, run.lengths, 0],
    )
