"""Settle forks and cross repeats where read pairs, or a molecule's depth, leave no doubt.

From each end of each segment, the graph is walked as far as the evidence of that segment agrees on
the way. Two segments are joined when each one's walk leads to the other by the same path, and neither
can be a repeat whose other copies go elsewhere.
"""

import math
from bisect import bisect
from collections.abc import Callable, Mapping
from functools import partial
from itertools import accumulate
from statistics import fmean
from typing import NamedTuple, TypeAlias

from strandline.superstring.fringe import Inserts, Sample, Spans
from strandline.superstring.string_graph import Arc, StringGraph

_FEWEST_PAIRS = 3
_MANY_PAIRS = 12  # so many would not all come from one copy of a repeat by chance
_LEAD_OVER_ONE = 8  # one pair for another way may be a stray
_LEAD_OVER_MORE = 25  # more may come from a thinner molecule that shares the repeat
_DEPTH_LEAD = 4
_MOLECULE = 1000  # bases; a deep ring of shorter segments is a tandem array
_SURE = math.log(1000)
_FEWEST_READS = 30  # that tell a depth
_MOST_OPTIONS = 24
_MOST_STATES = 500
_LONGEST_WALK = 60


class _Step(NamedTuple):
    """An arc, and the pairs that chose it. Where there was no choice, they are infinite."""

    arc: Arc
    pairs: float


# Given the walk's start, the arcs of a fork and the bases spelled so far: the step to take, if any.
_Chooser: TypeAlias = Callable[[int, list[Arc], int], _Step | None]


class _Bridge(NamedTuple):
    source: int
    path: list[Arc]

    def anchors(self) -> set[int]:
        return {self.source >> 1, self.path[-1].target >> 1}

    def crossed(self) -> set[int]:
        return {arc.target >> 1 for arc in self.path[:-1]}


def bridge_by_mates(
    graph: StringGraph, spans: Spans, inserts: Inserts, samples: Mapping[int, Sample], by_distance: bool
) -> int:
    """One round. Returns the number of joins made.

    With `by_distance`, of several ways to the same place, the one is taken that gives the most usual inserts.
    """
    choose = partial(_chosen_by_mates, graph, spans, inserts, by_distance)
    return _build(graph, _mutual(graph, {end: _walk(graph, end, choose) for end in graph.arcs}, samples))


def bridge_by_depth(graph: StringGraph, samples: Mapping[int, Sample]) -> int:
    """Take a molecule through the repeats that it shares only with far thinner ones, which keep theirs."""
    choose = partial(_chosen_by_depth, samples)
    starts = {end for end, arcs in graph.arcs.items() if len(arcs) == 1 and graph.length(end) >= _MOLECULE}
    walks = {end: _walk(graph, end, choose) if end in starts else [] for end in graph.arcs}
    return _build(graph, _mutual(graph, walks, samples))


def _walk(graph: StringGraph, start: int, choose: _Chooser) -> list[_Step]:
    steps: list[_Step] = []
    vertex, spelled = start, 0
    while (options := graph.arcs[vertex]) and len(steps) < _LONGEST_WALK:
        step = _Step(options[0], math.inf) if len(options) == 1 else choose(start, options, spelled)
        if step is None:
            break
        steps.append(step)
        vertex, spelled = step.arc.target, spelled + graph.length(step.arc.target) - step.arc.overlap
        if vertex == start:
            break
    return steps


def _chosen_by_depth(samples: Mapping[int, Sample], start: int, options: list[Arc], _: int) -> _Step | None:
    def is_too_thin(arc: Arc) -> bool:
        sample = samples[arc.target ^ 1]
        return samples[start].rate * sample.bases >= max(_FEWEST_READS, _DEPTH_LEAD * sample.reads)

    left = [arc for arc in options if not is_too_thin(arc)]
    return _Step(left[0], 0) if len(left) == 1 else None


def _chosen_by_mates(
    graph: StringGraph,
    spans: Spans,
    inserts: Inserts,
    by_distance: bool,
    start: int,
    options: list[Arc],
    spelled: int,
) -> _Step | None:
    """The option that beats each other one, on the pairs that tell the two apart."""
    own = spans.get(start, {})
    if sum(map(len, own.values())) < _FEWEST_PAIRS or len(options) > _MOST_OPTIONS:
        return None
    witnesses = {arc: _witnesses(graph, arc, spelled, own, inserts) for arc in options}
    best = max(options, key=lambda arc: len(witnesses[arc]))
    fewest, level = math.inf, [best]
    for arc in (arc for arc in options if arc != best):
        pairs, against = (
            len(witnesses[best].keys() - witnesses[arc]),
            len(witnesses[arc].keys() - witnesses[best]),
        )
        if pairs >= max(_FEWEST_PAIRS, against * (_LEAD_OVER_ONE if against == 1 else _LEAD_OVER_MORE)):
            fewest = min(fewest, pairs / (against + 1))
        elif by_distance and len(witnesses[arc]) >= _MANY_PAIRS * (against + 1):
            level.append(arc)
        else:
            return None

    def misfit(arc: Arc) -> tuple[float, int]:
        return abs(fmean(witnesses[arc].values()) - inserts.median), -arc.overlap

    return _Step(min(level, key=misfit), fewest)


def _witnesses(
    graph: StringGraph, first: Arc, spelled: int, spans: Mapping[int, list[int]], inserts: Inserts
) -> dict[tuple[int, int], int]:
    """The pairs whose far mate lies at a fitting distance on a path that begins with this arc.

    Each comes with its insert on the path of fewest steps.
    """
    found: dict[tuple[int, int], int] = {}
    farthest = inserts.longest - min(map(min, spans.values()))
    states = [(first.target, spelled - first.overlap)]
    seen = set(states)
    for vertex, distance in states:
        for pair, span in enumerate(spans.get(vertex, ())):
            if inserts.fit(span + distance):
                found.setdefault((vertex, pair), span + distance)
        end = distance + graph.length(vertex)
        for target, overlap in graph.arcs[vertex] if len(states) < _MOST_STATES else ():
            if end - overlap <= farthest and (state := (target, end - overlap)) not in seen:
                seen.add(state)
                states.append(state)
    return found


def _mutual(
    graph: StringGraph, walks: Mapping[int, list[_Step]], samples: Mapping[int, Sample]
) -> list[_Bridge]:
    """Each walk up to the first vertex whose own walk comes back the same way."""

    usual = _usual_rate(graph, samples)

    def has_one_way(end: int, other: int, length: int) -> bool:
        """Weighs one copy against two: by the reads on the end (Myers's A-statistic), and by its pairs."""
        pairs = min(step.pairs for step in walks[end][:length])
        rate = max(usual, (samples[other].reads - math.sqrt(samples[other].reads)) / samples[other].bases)
        log_odds = rate * samples[end].bases + (max(pairs - 1, 0) - samples[end].reads) * math.log(2)
        return pairs >= _MANY_PAIRS or log_odds >= _SURE

    paths = {end: [step.arc for step in steps] for end, steps in walks.items()}
    nearest = {}
    for source, path in paths.items():
        way_back: list[Arc] = []
        behind = source
        for length, arc in enumerate(path, 1):
            way_back.insert(0, Arc(behind ^ 1, arc.overlap))
            behind, far = arc.target, arc.target ^ 1
            if (
                paths[far][:length] == way_back
                and has_one_way(source, far, length)
                and has_one_way(far, source, length)
            ):
                nearest[source] = path[:length]
                break
    bridges = []
    for source, path in nearest.items():
        far = path[-1].target ^ 1
        is_news = len(graph.arcs[source]) > 1 or len(graph.arcs[far]) > 1 or len(path) > 1
        if source < far and is_news and len(nearest.get(far, ())) == len(path):
            bridges.append(_Bridge(source, path))
    return bridges


def _usual_rate(graph: StringGraph, samples: Mapping[int, Sample]) -> float:
    """The median over all bases."""
    ends = sorted(graph.arcs, key=lambda end: samples[end].rate)
    bases = list(accumulate(map(graph.length, ends)))
    return samples[ends[bisect(bases, bases[-1] // 2)]].rate


def _build(graph: StringGraph, bridges: list[_Bridge]) -> int:
    """Give the two ends of each bridge a copy of the path between them, and no other way on."""
    crossed = set().union(*(bridge.crossed() for bridge in bridges))
    bridges = [bridge for bridge in bridges if not bridge.anchors() & crossed]
    for source, path in bridges:
        graph.detach(source)
        graph.detach(path[-1].target ^ 1)
        graph.lay(source, path)
    _remove_spent(graph, set().union(*(bridge.crossed() for bridge in bridges)))
    graph.compact()
    return len(bridges)


def _remove_spent(graph: StringGraph, crossed: set[int]) -> None:
    """Remove the crossed segments that no longer lie between two others."""
    reached = set()
    waiting = [vertex for vertex in graph.arcs if vertex >> 1 not in crossed]
    while waiting:
        for target, _ in graph.arcs[waiting.pop()]:
            if target >> 1 in crossed and target not in reached:
                reached.add(target)
                waiting.append(target)
    for number in sorted(crossed):
        if not {2 * number, 2 * number + 1} <= reached:
            graph.remove(number)
