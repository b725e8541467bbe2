"""Settle forks and cross repeats where read pairs leave no doubt.

From each end of each segment, the graph is walked as far as the mates of that segment's own reads
agree on the way. Two segments are joined when each one's walk leads to the other by the same path.
"""

from collections.abc import Mapping
from typing import NamedTuple

from strandline.superstring.fringe import Fringe, Inserts
from strandline.superstring.string_graph import Arc, StringGraph

_FEWEST_PAIRS = 3
_LEAD = 8  # over the pairs that speak for another way
_MOST_STATES = 500
_LONGEST_WALK = 60


class _Bridge(NamedTuple):
    source: int
    path: list[Arc]

    def anchors(self) -> set[int]:
        return {self.source >> 1, self.path[-1].target >> 1}

    def crossed(self) -> set[int]:
        return {arc.target >> 1 for arc in self.path[:-1]}


def bridge_repeats(graph: StringGraph, fringe: Fringe) -> int:
    """One round. Returns the number of joins made."""
    if all(len(arcs) < 2 for arcs in graph.arcs.values()):
        return 0
    view = fringe.look(graph)
    if fringe.inserts is None:
        return 0
    spans = view.spans(fringe.inserts)
    walks = {vertex: _walk(graph, vertex, spans[vertex], fringe.inserts) for vertex in graph.arcs}
    bridges = _mutual(graph, walks)
    crossed = set().union(*(bridge.crossed() for bridge in bridges))
    bridges = [bridge for bridge in bridges if not bridge.anchors() & crossed]
    for source, path in bridges:
        graph.detach(source)
        graph.detach(path[-1].target ^ 1)
        graph.lay(source, path)
    _remove_spent(graph, set().union(*(bridge.crossed() for bridge in bridges)))
    graph.compact()
    return len(bridges)


def _walk(graph: StringGraph, start: int, spans: Mapping[int, list[int]], inserts: Inserts) -> list[Arc]:
    path: list[Arc] = []
    vertex, spelled = start, 0
    while graph.arcs[vertex] and len(path) < _LONGEST_WALK:
        options = graph.arcs[vertex]
        if len(options) > 1:
            witnesses = [_witnesses(graph, arc, spelled, spans, inserts) for arc in options]
            choice = _undisputed(witnesses)
            if choice is None:
                break
            options = [options[choice]]
        path.append(options[0])
        vertex = options[0].target
        spelled += graph.length(vertex) - options[0].overlap
        if vertex == start:
            break
    return path


def _witnesses(
    graph: StringGraph, first: Arc, spelled: int, spans: Mapping[int, list[int]], inserts: Inserts
) -> set[tuple[int, int]]:
    """The pairs whose far mate lies at a fitting distance on some path that begins with this arc."""
    found = set()
    states = [(first.target, spelled - first.overlap)]
    seen = set(states)
    for vertex, distance in states:
        for number, span in enumerate(spans.get(vertex, ())):
            if inserts.fit(span + distance):
                found.add((vertex, number))
        for target, overlap in graph.arcs[vertex]:
            state = target, distance + graph.length(vertex) - overlap
            if state[1] < inserts.longest and state not in seen and len(states) < _MOST_STATES:
                seen.add(state)
                states.append(state)
    return found


def _undisputed(witnesses: list[set[tuple[int, int]]]) -> int | None:
    """The option that beats each other one, on the pairs that tell the two apart."""
    best = max(range(len(witnesses)), key=lambda option: len(witnesses[option]))
    for option, others in enumerate(witnesses):
        needed = max(_FEWEST_PAIRS, _LEAD * len(others - witnesses[best]))
        if option != best and len(witnesses[best] - others) < needed:
            return None
    return best


def _mutual(graph: StringGraph, walks: Mapping[int, list[Arc]]) -> list[_Bridge]:
    """Each walk up to the first vertex whose own walk comes back the same way."""
    nearest = {}
    for source, path in walks.items():
        way_back: list[Arc] = []
        behind = source
        for steps, arc in enumerate(path, 1):
            way_back.insert(0, Arc(behind ^ 1, arc.overlap))
            behind = arc.target
            if walks[behind ^ 1][:steps] == way_back:
                nearest[source] = path[:steps]
                break
    bridges = []
    for source, path in nearest.items():
        far = path[-1].target ^ 1
        is_news = len(graph.arcs[source]) > 1 or len(graph.arcs[far]) > 1 or len(path) > 1
        if source < far and is_news and len(nearest.get(far, ())) == len(path):
            bridges.append(_Bridge(source, path))
    return bridges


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
