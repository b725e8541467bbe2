"""Where runs end: the cuts that they ask of the reference, and how far each then reaches."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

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

    def ahead(self, stretch: Stretch, most: int) -> Stretch:
        """The nearest bases in its room."""
        start, end = sorted((self.position, self.position + self.step * min(self.room, most)))
        return stretch.part(start, end)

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

    @property
    def beyond_tip(self) -> int:
        """A place on the target that the query's unmatched bases do not reach."""
        return self.target.position + self.target.step * (self.query.room + SLACK)

    @property
    def unmatched(self) -> Stretch:
        return self.query.ahead(
            self.run.query.flipped() if self.run.reverse else self.run.query, self.query.room
        )

    def borders_island(self, target: Stretch) -> bool:
        room, island = self.query.room, self.run.likeness.island
        if room < island:
            return False
        return surplus(encode(self.unmatched.text), encode(self.target.ahead(target, room).text)) >= island


class RunEnds:
    """The ends of one genome's runs."""

    def __init__(self, runs: Sequence[Run], targets: Genome) -> None:
        self.pairs = [(_end(run, 0, targets), _end(run, 1, targets)) for run in runs]
        self.ends = [end for pair in self.pairs for end in pair]
        _face(self.ends, lambda end: (end.run.source, end.query))
        neighbours = _face(self.ends, lambda end: (end.run.target, end.target))
        for end in self.ends:
            end.broken = end.query.facing is not None or end.borders_island(targets[end.run.target])
        self.holes: list[tuple[int, int, int]] = []  # the target, start and end of a long gap between contigs
        for before, after in neighbours:
            if before.run.source == after.run.source:
                before.broken = after.broken = True
            elif before.target.room - before.query.room - after.query.room >= before.run.likeness.island:
                self.holes.append((before.run.target, before.beyond_tip, after.beyond_tip))

    def overhangs(self, shortest_block: int) -> list[Stretch]:
        """What would be aligned past the ends of the targets, with nothing to compare it to."""
        return [end.unmatched for end in self._overhanging(shortest_block)]

    def give_up_overhangs(self, shortest_block: int) -> None:
        for end in self._overhanging(shortest_block):
            end.broken = True

    def _overhanging(self, shortest_block: int) -> list[_End]:
        loose = (end for end in self.ends if not end.broken and not end.target.facing)
        return [end for end in loose if end.query.room >= end.target.room + shortest_block]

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
    """For each target, its two ends and as few positions as serve all breakpoints and holes."""
    wanted: list[list[_End]] = [[] for _ in targets]
    holes: list[list[tuple[int, int]]] = [[] for _ in targets]
    for genome in genomes:
        for end in genome.ends:
            if end.broken and end.zone[0] > 0 and end.zone[1] < targets[end.run.target].length:
                wanted[end.run.target].append(end)
        for target, start, stop in genome.holes:
            holes[target].append((start, stop))
    return [
        [0, *_with_holes_cut(_stab(ends), own), target.length]
        for ends, own, target in zip(wanted, holes, targets)
    ]


def _with_holes_cut(cuts: list[int], holes: list[tuple[int, int]]) -> list[int]:
    """Within one row, a long hole would be filled with what another partial genome has there."""
    for start, stop in sorted(holes, key=lambda hole: hole[1] - hole[0]):
        if bisect_left(cuts, start) == bisect_right(cuts, stop):
            insort(cuts, (start + stop) // 2)
    return cuts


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
