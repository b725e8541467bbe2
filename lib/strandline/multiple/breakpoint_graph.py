"""The Hannenhalli-Pevzner reversal distance of a signed permutation of 1..n from the identity.

The permutation is framed by 0 and n + 1. Link i, for i from 0 to n, lies after its first i elements.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby


@dataclass(frozen=True)
class BreakpointGraph:
    cycles: list[list[int]]  # the links of each, in the order walked
    hurdles: list[list[int]]  # for each hurdle, from left to right, the links of its first cycle
    is_fortress: bool

    @property
    def cycle_bound(self) -> int:
        """A reversal adds at most one cycle, and the identity has one for each link."""
        return sum(map(len, self.cycles)) - len(self.cycles)

    @property
    def distance(self) -> int:
        return self.cycle_bound + len(self.hurdles) + self.is_fortress


def breakpoint_graph(permutation: Sequence[int]) -> BreakpointGraph:
    """In linear time."""
    cycles, cycle_of, oriented = _cycles(permutation)
    component_of = _components(cycles, cycle_of)
    harmless = {
        component_of[cycle] for cycle, links in enumerate(cycles) if oriented[cycle] or len(links) == 1
    }
    stuck = (component_of[cycle] for cycle in cycle_of if component_of[cycle] not in harmless)
    # Read around a circle, a hurdle is an unoriented component that no other one interrupts.
    runs = [component for component, _ in groupby(stuck)]
    if len(runs) > 1 and runs[0] == runs[-1]:
        runs.pop()
    counts = Counter(runs)
    places = [place for place, component in enumerate(runs) if counts[component] == 1]
    protects = (
        runs[place - 1] == runs[(place + 1) % len(runs)] and counts[runs[place - 1]] == 2 for place in places
    )
    return BreakpointGraph(
        cycles, [cycles[runs[place]] for place in places], len(places) % 2 == 1 and all(protects)
    )


def _cycles(permutation: Sequence[int]) -> tuple[list[list[int]], list[int], list[bool]]:
    """The cycles, each link's cycle, and whether a cycle walks its links in both directions."""
    # Element x has the ends 2x - 1 and 2x. Link i joins ends[2i] and ends[2i + 1]; 2x wants 2x + 1.
    ends = [0]
    for element in permutation:
        ends += (2 * element - 1, 2 * element) if element > 0 else (-2 * element, -2 * element - 1)
    ends.append(len(ends))
    place_of = [0] * len(ends)
    for place, end in enumerate(ends):
        place_of[end] = place
    cycles: list[list[int]] = []
    cycle_of, oriented = [-1] * (len(ends) // 2), []
    for start in range(len(cycle_of)):
        if cycle_of[start] < 0:
            links, place, turns = [], 2 * start, 0
            while cycle_of[place // 2] < 0:
                cycle_of[place // 2] = len(cycles)
                links.append(place // 2)
                turns |= place & 1
                place = place_of[ends[place ^ 1] ^ 1]
            cycles.append(links)
            oriented.append(bool(turns))
    return cycles, cycle_of, oriented


def _components(cycles: list[list[int]], cycle_of: list[int]) -> list[int]:
    """For each cycle, the first of the cycles that it is tied to by interleaving."""
    leader = list(range(len(cycles)))
    last_link = [max(links) for links in cycles]
    unfinished: list[int] = []
    for link, cycle in enumerate(cycle_of):
        if link == cycles[cycle][0]:
            unfinished.append(cycle)
        # Cycles are numbered by first link, so those above were begun since and are still open.
        while unfinished[-1] > cycle:
            inner = unfinished.pop()
            leader[inner] = unfinished[-1]
            last_link[unfinished[-1]] = max(last_link[unfinished[-1]], last_link[inner])
        if last_link[unfinished[-1]] == link:
            unfinished.pop()
    for cycle in range(len(cycles)):
        leader[cycle] = leader[leader[cycle]]
    return leader
