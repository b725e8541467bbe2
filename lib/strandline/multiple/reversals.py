"""Shortest series of reversals between signed orders of blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

from strandline.multiple.breakpoint_graph import BreakpointGraph, breakpoint_graph

Span: TypeAlias = tuple[int, int]  # of positions, from 0 and with the end left out


@dataclass(frozen=True)
class Comparison:
    """Two orders, on the blocks that both have."""

    source: list[int]  # the first order, cut down to those blocks
    permutation: list[int]  # what must be sorted to reach the second
    circular: bool
    graph: BreakpointGraph
    cycle_bound: int

    @property
    def distance(self) -> int:
        return self.graph.distance

    @property
    def breakpoints(self) -> int:
        return sum(len(links) for links in self.graph.cycles if len(links) > 1)

    @cached_property
    def scenario(self) -> list[Span]:
        """`distance` reversals that turn `source`, one after another, into a reading of the second order."""
        fixed = int(self.circular)
        return [(start + fixed, end + fixed) for start, end in sort_by_reversals(self.permutation)]


def compare_orders(
    first: Sequence[int], second: Sequence[int], circular: bool, directed: bool = False
) -> Comparison:
    """Blocks are non-zero numbers, negative if reversed, and each comes at most once in an order.

    Reading an order from the other strand costs nothing, unless it is linear and `directed`, as a
    chromosome with two distinct ends is. Nor does starting a circle elsewhere.
    """
    shared = {abs(block) for block in first} & {abs(block) for block in second}
    source, target = ([block for block in order if abs(block) in shared] for order in (first, second))
    readings = [target, reverse(target, (0, len(target)))]
    if circular and source:
        # Reversing a stretch of a circle is the same as reversing the rest, so one block can stay put.
        reading = readings[source[0] not in target]
        start = reading.index(source[0])
        permutations = [_renumbered(source[1:], reading[start + 1 :] + reading[:start])]
    else:
        permutations = [_renumbered(source, reading) for reading in (readings[:1] if directed else readings)]
    graphs = [breakpoint_graph(permutation) for permutation in permutations]
    permutation, graph = min(zip(permutations, graphs), key=lambda option: option[1].distance)
    return Comparison(source, permutation, circular, graph, min(each.cycle_bound for each in graphs))


def reverse(order: Sequence[int], span: Span) -> list[int]:
    start, end = span
    return [*order[:start], *(-block for block in reversed(order[start:end])), *order[end:]]


def sort_by_reversals(permutation: Sequence[int]) -> list[Span]:
    """A shortest series of reversals that turns a signed permutation of 1..n into the identity."""
    spans = []
    strips, sizes = _condensed(permutation, [0, *[1] * len(permutation), 0])
    graph = breakpoint_graph(strips)
    while graph.distance:
        (start, end), graph, strips, new_sizes = next(_steps_closer(strips, sizes, graph))
        bounds = list(accumulate(sizes))
        spans.append((bounds[start], bounds[end]))
        sizes = new_sizes
    return spans


def _steps_closer(
    strips: list[int], sizes: list[int], graph: BreakpointGraph
) -> Iterator[tuple[Span, BreakpointGraph, list[int], list[int]]]:
    """Each reversal that lowers the distance, with the graph, strips and sizes that it leaves."""
    for start, end in _candidates(strips, graph):
        moved_sizes = [*sizes[: start + 1], *sizes[end:start:-1], *sizes[end + 1 :]]
        new_strips, new_sizes = _condensed(reverse(strips, (start, end)), moved_sizes)
        new_graph = breakpoint_graph(new_strips)
        if new_graph.distance < graph.distance:
            yield (start, end), new_graph, new_strips, new_sizes


def _candidates(permutation: list[int], graph: BreakpointGraph) -> Iterator[Span]:
    """Reversals among which, by Hannenhalli and Pevzner's theorem, one is on a shortest series."""
    hurdles = graph.hurdles
    for index, links in enumerate(hurdles):
        opposite = hurdles[(index + len(hurdles) // 2) % len(hurdles)]
        if opposite is not links:
            yield min(links[0], opposite[0]), max(links[0], opposite[0])  # merges two hurdles
        yield links[0], links[1]  # cuts one
    framed = [0, *permutation, len(permutation) + 1]
    place_of = {abs(element): place for place, element in enumerate(framed)}
    for low in range(len(framed) - 1):
        left, right = sorted((place_of[low], place_of[low + 1]))
        if (framed[left] < 0) != (framed[right] < 0):  # one reversal makes the two neighbours
            yield (left - 1, right - 1) if framed[left] + framed[right] == 1 else (left, right)


def _condensed(permutation: Sequence[int], sizes: list[int]) -> tuple[list[int], list[int]]:
    """Each run of elements already in order as one element. `sizes` counts blocks, the frame's included."""
    heads, merged = [0], sizes[:1]
    previous = 0
    for element, size in zip([*permutation, len(permutation) + 1], sizes[1:]):
        if element == previous + 1:
            merged[-1] += size
        else:
            heads.append(element)
            merged.append(size)
        previous = element
    return _renumbered(heads[1:-1], sorted(map(abs, heads[1:-1]))), merged


def _renumbered(order: Sequence[int], target: Sequence[int]) -> list[int]:
    """The order, with the blocks renamed so that the target is the identity."""
    number_of = {block: number for number, block in enumerate(target, 1)}
    return [number_of[block] if block in number_of else -number_of[-block] for block in order]
