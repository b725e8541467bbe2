"""Cross the tandem repeats that are longer than reads and pairs can span.

Such an array is a knot of short segments with one way in and one way out, so which contigs it joins
is certain. Only its inside is estimated: by the walk under which the knot's reads are most likely.
"""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

from strandline.superstring.fringe import View
from strandline.superstring.string_graph import Arc, StringGraph

_MOST_SEGMENTS = 100
_MOST_STATES = 30_000
_LONGEST_ARRAY = 5000
_STRAY = 0.02  # the copies at which a segment off the walk is taken to explain its reads


class Knot(NamedTuple):
    source: int
    target: int
    members: list[int]


def find_knots(graph: StringGraph, longest: int) -> Iterator[Knot]:
    """Groups of linked segments of at most `longest` bases that hold a choice and touch just two other ends."""
    seen: set[int] = set()
    for first in graph.segments:
        if first in seen or graph.length(2 * first) > longest:
            continue
        members, ends, arcs = [first], set(), 0
        seen.add(first)
        for number in members:
            for target, _ in graph.arcs[2 * number] + graph.arcs[2 * number + 1]:
                arcs += 1
                if graph.length(target) > longest:
                    ends.add(target)
                elif target >> 1 not in seen:
                    seen.add(target >> 1)
                    members.append(target >> 1)
        if len(ends) == 2 and 2 * len(members) < arcs and len(members) <= _MOST_SEGMENTS:
            yield Knot(min(ends) ^ 1, max(ends), members)


def untie(graph: StringGraph, knot: Knot, view: View, width: int) -> int:
    """Replace a knot by its likeliest walk. Returns the bases that the walk spells, or 0 if there is none."""
    flanks = [_reads_a_base(graph, end, view, width) for end in (knot.source, knot.target ^ 1)]
    if not min(flanks) or _turns_round(graph, knot):
        return 0
    reads = {number: float(view.weights[view.vertex >> 1 == number].sum()) for number in knot.members}
    walk = _likeliest_walk(graph, knot, reads, min(flanks))
    if not walk:
        return 0
    spelled = len(graph.spell(walk[:-1]))
    for arc in list(graph.arcs[knot.source]):
        if arc.target == knot.target:
            graph.unlink(knot.source, arc)
    graph.lay(knot.source, walk)
    for number in knot.members:
        graph.remove(number)
    return max(spelled, 1)


def _reads_a_base(graph: StringGraph, end: int, view: View, width: int) -> float:
    """Measured just before the stretch that the end shares with its neighbours."""
    numbers, to_end = view.near_end(end)
    middles = to_end - view.lengths(numbers) // 2
    near, far = max(arc.overlap for arc in graph.arcs[end]) // 2 + width // 8, min(width, graph.length(end))
    return float(view.weights[numbers[(near <= middles) & (middles < far)]].sum()) / max(far - near, 1)


def _turns_round(graph: StringGraph, knot: Knot) -> bool:
    """Whether a walk can pass a segment on both strands. Then part of it may be inverted."""
    reached = [knot.source]
    for vertex in reached:
        reached += sorted({t for t, _ in graph.arcs[vertex] if t >> 1 in knot.members and t not in reached})
    return any(vertex ^ 1 in reached for vertex in reached)


def _likeliest_walk(graph: StringGraph, knot: Knot, reads: dict[int, float], rate: float) -> list[Arc]:
    """Reads start as a Poisson process: each base costs `rate`, and a segment's reads gain with its copies.

    Of the walks that reach one vertex with the same length, only the best goes on.
    """
    limit = min(
        2 * sum(reads.values()) / rate + sum(graph.length(2 * each) for each in reads), _LONGEST_ARRAY
    )
    states: dict[tuple[int, int], tuple[float, list[Arc]]] = {(0, knot.source): (0.0, [])}
    waiting = [(0, knot.source)]
    best: tuple[float, list[Arc]] = (-math.inf, [])
    while waiting and len(states) < _MOST_STATES:
        spelled, vertex = state = heapq.heappop(waiting)
        gain, walk = states[state]
        for arc in graph.arcs[vertex]:
            if arc.target == knot.target:
                best = max(best, (gain - rate * (spelled - arc.overlap), [*walk, arc]))
            elif arc.target >> 1 in reads:
                copies = _STRAY + sum(step.target == arc.target for step in walk)
                more = gain + reads[arc.target >> 1] * math.log(1 + 1 / copies)
                onward = spelled + graph.length(arc.target) - arc.overlap, arc.target
                if onward[0] <= limit and (onward not in states or more > states[onward][0]):
                    if onward not in states:
                        heapq.heappush(waiting, onward)
                    states[onward] = more, [*walk, arc]
    return best[1]
