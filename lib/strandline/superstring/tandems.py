"""Cross the tandem repeats that are longer than reads and pairs can span.

Such an array is a knot of short segments with one way in and one way out, so which contigs it joins
is certain. Only its inside is estimated: by the walk under which the knot's reads are most likely.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from strandline.superstring.fringe import Fringe, Inserts
from strandline.superstring.string_graph import Arc, StringGraph

_MOST_SEGMENTS = 100
_MOST_STATES = 30_000
_LONGEST_ARRAY = 5000
_STRAY = 0.2  # the copies at which a segment off the walk is taken to explain its reads


class Knot(NamedTuple):
    source: int
    target: int
    members: list[int]


def find_knots(graph: StringGraph, longest: int) -> Iterator[Knot]:
    """Groups of segments of at most `longest` bases that offer a choice of ways between just two ends."""
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    seen: set[int] = set()
    for first in graph.segments:
        if first not in seen and graph.length(2 * first) <= longest:
            members, ends = _short_neighbourhood(graph, first, longest)
            seen.update(members)
            groups[tuple(sorted(ends))] += members
    for ends_in_order, members in groups.items():
        if len(ends_in_order) == 2 and len(members) <= _MOST_SEGMENTS:
            knot = Knot(ends_in_order[0] ^ 1, ends_in_order[1], members)
            ways_in = [
                arc
                for arc in graph.arcs[knot.source]
                if arc.target == knot.target or arc.target >> 1 in members
            ]
            if len(ways_in) > 1 or any(
                len(graph.arcs[2 * each + side]) > 1 for each in members for side in (0, 1)
            ):
                yield knot


def _short_neighbourhood(graph: StringGraph, first: int, longest: int) -> tuple[list[int], set[int]]:
    """The short segments that hang together with this one, and the long vertices into which they lead."""
    members, seen, ends = [first], {first}, set()
    for number in members:
        for target, _ in graph.arcs[2 * number] + graph.arcs[2 * number + 1]:
            if graph.length(target) > longest:
                ends.add(target)
            elif target >> 1 not in seen:
                seen.add(target >> 1)
                members.append(target >> 1)
    return members, ends


def untie(graph: StringGraph, knots: list[Knot], fringe: Fringe) -> list[int]:
    """Replace each knot by its likeliest walk. Returns the bases that each walk spells."""
    view = fringe.look(graph)
    samples, spans = view.reads_near_ends(graph, fringe.width), view.spans(fringe.inserts)
    spelled = []
    for knot in knots:
        rate = min(samples[knot.source].rate, samples[knot.target ^ 1].rate)
        if not rate or _turns_round(graph, knot):
            continue
        reads = {number: float(view.weights[view.vertex >> 1 == number].sum()) for number in knot.members}
        pairs = spans.get(knot.source, {}).get(knot.target, [])
        scored = [
            (gain - rate * distance + _fit_of_pairs(pairs, distance, fringe.inserts), walk)
            for gain, distance, walk in _walks(graph, knot, reads, rate)
        ]
        if scored:
            _, walk = max(scored)
            spelled.append(len(graph.spell(walk[:-1])))
            _replace(graph, knot, walk)
    graph.compact()
    return spelled


def _fit_of_pairs(spans: list[int], distance: int, inserts: Inserts | None) -> float:
    return sum(inserts.log_likelihood(span + distance) for span in spans) if inserts else 0


def _replace(graph: StringGraph, knot: Knot, walk: list[Arc]) -> None:
    for arc in list(graph.arcs[knot.source]):
        if arc.target == knot.target:
            graph.unlink(knot.source, arc)
    graph.lay(knot.source, walk)
    for number in knot.members:
        graph.remove(number)


def _turns_round(graph: StringGraph, knot: Knot) -> bool:
    """Whether a walk can pass a segment on both strands. Then part of it may be inverted."""
    reached = [knot.source]
    for vertex in reached:
        reached += sorted({t for t, _ in graph.arcs[vertex] if t >> 1 in knot.members and t not in reached})
    return any(vertex ^ 1 in reached for vertex in reached)


def _walks(
    graph: StringGraph, knot: Knot, reads: dict[int, float], rate: float
) -> Iterator[tuple[float, int, list[Arc]]]:
    """Walks through the knot, each after its gain and the distance at which it puts the two ends.

    Reads start as a Poisson process, so each base costs `rate`, and a segment's reads gain with its
    copies. Of the walks that reach one vertex with the same length, only the best goes on.
    """
    limit = min(
        2 * sum(reads.values()) / rate + sum(graph.length(2 * each) for each in reads), _LONGEST_ARRAY
    )
    states: dict[tuple[int, int], tuple[float, list[Arc]]] = {(0, knot.source): (0.0, [])}
    waiting = [(0, knot.source)]
    while waiting and len(states) < _MOST_STATES:
        spelled, vertex = state = heapq.heappop(waiting)
        gain, walk = states[state]
        for arc in graph.arcs[vertex]:
            if arc.target == knot.target:
                yield gain, spelled - arc.overlap, [*walk, arc]
            elif arc.target >> 1 in reads:
                copies = _STRAY + sum(step.target == arc.target for step in walk)
                more = gain + reads[arc.target >> 1] * math.log(1 + 1 / copies)
                onward = spelled + graph.length(arc.target) - arc.overlap, arc.target
                if onward[0] <= limit and (onward not in states or more > states[onward][0]):
                    if onward not in states:
                        heapq.heappush(waiting, onward)
                    states[onward] = more, [*walk, arc]
