"""Greedy and the cycle cover on a cleaned graph: longest overlaps first, contested joins left open."""

import numpy as np

from strandline.arrays import Ints
from strandline.overlap.placement import place_reads
from strandline.overlap.reads import Reads
from strandline.strings.packed import Packed
from strandline.superstring.string_graph import Arc, StringGraph
from strandline.superstring.terminal_repeats import find_terminal_repeat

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


def open_cycles(graph: StringGraph, circles: set[int], reads: Reads, linear: bool, threads: int) -> None:
    """Greedy never closes a cycle, so each ring's shortest overlap stays a link between two doubled ends.

    If the molecules are known to be `linear`, a ring is opened at its terminal repeat, where reads show one.
    """
    if not circles:
        return
    texts = Packed.of_dna([segment.sequence for segment in graph.segments.values()])
    circular = np.array([number in circles for number in graph.segments])
    found = place_reads(texts, reads.short, circular, threads)
    stops = found.start + reads.short.lengths
    weights = np.ones(len(stops)) if reads.weights is None else reads.weights
    for index, number in enumerate(list(graph.segments)):
        if number not in circles:
            continue
        ring, mine = graph.sequence(2 * number), found.contig == index
        exact = mine & (found.score == reads.short.lengths)
        if not exact.any():
            continue
        outer_ends = np.where(found.reverse, stops - 1, found.start)
        repeat = linear and find_terminal_repeat(
            len(ring), outer_ends[mine], found.reverse[mine], weights[mine]
        )
        start, overlap = repeat or _shortest_overlap(len(ring), found.start[exact], stops[exact])
        graph.respell(2 * number, (3 * ring)[start : start + len(ring) + overlap])
        graph.link(2 * number, Arc(2 * number, overlap))


def _shortest_overlap(length: int, starts: Ints, stops: Ints) -> tuple[int, int]:
    """Its start and size, among the reads around a ring."""
    order = np.argsort(starts, kind="stable")
    reach = np.maximum.accumulate(np.append(stops.max() - length, stops[order]))
    overlaps = reach[:-1] - starts[order]
    return int(starts[order[overlaps.argmin()]]), min(max(int(overlaps.min()), 1), length - 1)


def _is_clear_best(overlap: int, arcs: list[Arc]) -> bool:
    return sum(arc.overlap >= _NO_CONTEST * overlap for arc in arcs) == 1
