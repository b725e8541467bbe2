"""Removing what errors and rare variants add to the graph of long reads, but not what repeats add."""

import heapq
from collections import Counter
from itertools import pairwise

from strandline.superstring.noisy.read_graph import ReadGraph

_MOST_SPUR_READS = 6
_WEAK_OVERLAP = 0.6  # of the longest overlap at the same end
_LENGTH_NOISE = 0.1


def clean(graph: ReadGraph) -> dict[str, int]:
    """Run the passes until none finds anything, and count what each removed."""
    passes = {
        "repeat_arcs": _drop_repeat_arcs,
        "tips": _cut_tips,
        "bubbles": _pop_bubbles,
        "weak_arcs": _drop_weak_arcs,
    }
    removed = Counter(dict.fromkeys(passes, 0))
    while True:
        for name, remove in passes.items():
            if count := remove(graph):
                removed[name] += count
                break
        else:
            return dict(removed)


def is_sure(graph: ReadGraph, source: int, target: int) -> bool:
    """Whether an overlap reaches out of any repeat that is still unresolved."""
    return not any(
        graph.overlap(vertex, onward) <= shared + graph.hang and _is_mutual(graph, vertex, other)
        for vertex, onward in ((source, target), (target ^ 1, source ^ 1))
        for other, shared in graph.parting[vertex].items()
    )


def _is_mutual(graph: ReadGraph, vertex: int, other: int) -> bool:
    """A poor stretch in one read looks like a fork from that read alone."""
    return 2 * other in graph.out and any(vertex >> 1 in graph.parting[2 * other + side] for side in (0, 1))


def _lies_in_repeat(graph: ReadGraph, source: int, target: int) -> bool:
    return any(
        graph.parting[vertex]
        and graph.overlap(vertex, onward) <= max(graph.parting[vertex].values()) + graph.hang
        for vertex, onward in ((source, target), (target ^ 1, source ^ 1))
    )


def _drop_repeat_arcs(graph: ReadGraph) -> int:
    """An overlap inside a repeat yields to one that reaches beyond it, or to a far commoner branch."""
    doomed = [
        (source, target)
        for source, target in graph.arcs()
        if _lies_in_repeat(graph, source, target)
        and (graph.parting[source] or target ^ 1 in graph.outnumbered)
        and any(not _lies_in_repeat(graph, source, rival) for rival in graph.out[source])
    ]
    return _remove_arcs(graph, doomed)


def _drop_weak_arcs(graph: ReadGraph) -> int:
    """Overlaps far shorter than another at both their ends, where no repeat explains it."""

    def is_weak(source: int, target: int) -> bool:
        longest = max(graph.overlap(source, rival) for rival in graph.out[source])
        return graph.overlap(source, target) < _WEAK_OVERLAP * longest

    doomed = [
        (v, w) for v, w in graph.arcs() if is_weak(v, w) and is_weak(w ^ 1, v ^ 1) and is_sure(graph, v, w)
    ]
    return _remove_arcs(graph, doomed)


def _remove_arcs(graph: ReadGraph, arcs: list[tuple[int, int]]) -> int:
    for arc in arcs:
        graph.remove_arc(*arc)
    return len({min((source, target), (target ^ 1, source ^ 1)) for source, target in arcs})


def _spurs(graph: ReadGraph) -> list[list[int]]:
    """The short unbranched paths, least supported first."""
    short = [
        path.vertices
        for path in graph.paths()
        if len(path.vertices) <= _MOST_SPUR_READS and not path.is_cycle
    ]
    return sorted(short, key=lambda vertices: sum(graph.support[vertex] for vertex in vertices))


def _is_dispensable(graph: ReadGraph, last: int) -> bool:
    """Whether each successor has another way in, and one that does not truly part from this read."""
    return all(
        any(rival >> 1 != last >> 1 and last >> 1 not in graph.parting[rival] for rival in graph.into(target))
        for target in graph.out[last]
    )


def _cut_tips(graph: ReadGraph) -> int:
    cut = 0
    for spur in _spurs(graph):
        tip = [vertex ^ 1 for vertex in reversed(spur)] if graph.into(spur[0]) else spur
        if graph.into(tip[0]) or not graph.out[tip[-1]] or not _is_dispensable(graph, tip[-1]):
            continue
        # At the end of a molecule every branch is a tip, and the one that reaches farthest stays.
        length = sum(graph.out[source][target] for source, target in pairwise(tip))
        if all(
            _reaches_back(graph, target, length + shift, tip[-1])
            for target, shift in graph.out[tip[-1]].items()
        ) or _is_slight(graph, tip):
            graph.remove_reads(tip)
            cut += 1
    return cut


def _reaches_back(graph: ReadGraph, vertex: int, distance: int, avoiding: int) -> bool:
    """Whether some other walk into the vertex starts at least this far before it."""
    farthest, waiting = {vertex: 0}, [vertex]
    while waiting:
        target = waiting.pop()
        for source in graph.into(target):
            reach = farthest[target] + graph.out[source][target]
            if source != avoiding and reach > farthest.get(source, 0):
                if reach >= distance:
                    return True
                farthest[source] = reach
                waiting.append(source)
    return False


def _is_slight(graph: ReadGraph, tip: list[int]) -> bool:
    """A lone read whose far end the other reads do not bear out."""
    return len(tip) == 1 and tip[0] in graph.outnumbered


def _pop_bubbles(graph: ReadGraph) -> int:
    """Remove each arc or short path that another route of about the same length makes needless."""
    popped = 0
    for source, target in sorted(graph.arcs(), key=lambda arc: graph.overlap(*arc)):
        branches = target in graph.out[source] and min(len(graph.out[source]), len(graph.into(target))) > 1
        if branches and is_sure(graph, source, target) and _has_detour(graph, [source, target]):
            graph.remove_arc(source, target)
            popped += 1
    for spur in _spurs(graph):
        before, after = graph.into(spur[0]), list(graph.out[spur[-1]])
        if (
            before
            and after
            and _is_dispensable(graph, spur[-1])
            and _is_dispensable(graph, spur[0] ^ 1)
            and all(_has_detour(graph, [source, *spur, target]) for source in before for target in after)
        ):
            graph.remove_reads(spur)
            popped += 1
    return popped


def _has_detour(graph: ReadGraph, route: list[int]) -> bool:
    length = sum(graph.out[source][target] for source, target in pairwise(route))
    slack = graph.hang + _LENGTH_NOISE * length
    closed = {vertex ^ side for vertex in route[1:-1] for side in (0, 1)}
    waiting = sorted((shift, target) for target, shift in graph.out[route[0]].items() if target != route[1])
    while waiting:
        distance, vertex = heapq.heappop(waiting)
        if distance > length + slack:
            break
        if vertex == route[-1] and distance >= length - slack:
            return True
        if vertex not in closed and vertex != route[-1]:
            closed.add(vertex)
            for target, shift in graph.out[vertex].items():
                heapq.heappush(waiting, (distance + shift, target))
    return False
