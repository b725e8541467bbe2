"""Greedy and the cycle cover on a cleaned graph: longest overlaps first, contested joins left open."""

import numpy as np

from strandline.overlap.placement import place_reads
from strandline.strings.packed import Packed
from strandline.superstring.string_graph import Arc, StringGraph

# An overlap this much shorter than the best at the same end is no contest.
_NO_CONTEST = 0.4


def join_greedily(graph: StringGraph) -> None:
    """Make every join that is the clear best at both of its ends."""
    for source, arc in sorted(graph.links(), key=lambda link: -link[1].overlap):
        ends = source, arc.target ^ 1
        if arc in graph.arcs[source] and all(_is_clear_best(arc.overlap, graph.arcs[end]) for end in ends):
            for end in ends:
                graph.detach(end)
            graph.link(source, arc)
    graph.compact()


def close_cycles(graph: StringGraph) -> set[int]:
    """A segment whose ends overlap only each other becomes a circle."""
    circles = set()
    for number, segment in graph.segments.items():
        vertex = 2 * number
        if [arc.target for arc in graph.arcs[vertex] + graph.arcs[vertex ^ 1]] == [vertex, vertex ^ 1]:
            overlap = graph.arcs[vertex][0].overlap
            graph.detach(vertex)
            graph.respell(vertex, segment.sequence[:-overlap])
            circles.add(number)
    return circles


def open_cycles(graph: StringGraph, circles: set[int], reads: Packed, threads: int) -> None:
    """Greedy never closes a cycle, so each ring's shortest overlap stays a link between two doubled ends."""
    if not circles:
        return
    texts = Packed.of_dna([segment.sequence for segment in graph.segments.values()])
    found = place_reads(texts, reads, np.array([number in circles for number in graph.segments]), threads)
    for index, number in enumerate(list(graph.segments)):
        mine = (found.contig == index) & (found.score == reads.lengths)
        if number in circles and mine.any():
            ring = graph.sequence(2 * number)
            order = np.argsort(found.start[mine], kind="stable")
            starts, lengths = found.start[mine][order], reads.lengths[mine][order]
            reach = np.maximum.accumulate(np.append((starts + lengths).max() - len(ring), starts + lengths))
            overlaps = reach[:-1] - starts
            start, overlap = starts[overlaps.argmin()], min(max(int(overlaps.min()), 1), len(ring) - 1)
            graph.respell(2 * number, (3 * ring)[start : start + len(ring) + overlap])
            graph.link(2 * number, Arc(2 * number, overlap))


def _is_clear_best(overlap: int, arcs: list[Arc]) -> bool:
    return sum(arc.overlap >= _NO_CONTEST * overlap for arc in arcs) == 1
