"""Greedy and the cycle cover on a cleaned graph: longest overlaps first, contested joins left open."""

from strandline.superstring.string_graph import Arc, StringGraph

# An overlap this much shorter than the best at the same end is no contest.
_NO_CONTEST = 0.4


def join_greedily(graph: StringGraph) -> None:
    """Make every join that is the clear best at both of its ends. Rings stay open, their ends doubled."""
    for source, arc in sorted(graph.links(), key=lambda link: -link[1].overlap):
        ends = source, arc.target ^ 1
        if arc in graph.arcs[source] and all(_is_clear_best(arc.overlap, graph.arcs[end]) for end in ends):
            for end in ends:
                graph.detach(end)
            graph.link(source, arc)
    graph.compact()


def close_cycles(graph: StringGraph) -> set[int]:
    """What the cycle cover adds: a segment whose ends overlap only each other becomes a circle."""
    circles = set()
    for number, segment in graph.segments.items():
        vertex = 2 * number
        if [arc.target for arc in graph.arcs[vertex] + graph.arcs[vertex ^ 1]] == [vertex, vertex ^ 1]:
            overlap = graph.arcs[vertex][0].overlap
            graph.detach(vertex)
            graph.respell(vertex, segment.sequence[:-overlap])
            circles.add(number)
    return circles


def _is_clear_best(overlap: int, arcs: list[Arc]) -> bool:
    return sum(arc.overlap >= _NO_CONTEST * overlap for arc in arcs) == 1
