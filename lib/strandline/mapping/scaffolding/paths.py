"""Paths through the graph from one contig end to another."""

import heapq
from collections.abc import Container
from typing import NamedTuple

import edlib

from strandline.mapping.scaffolding.assembly import Assembly

_MOST_PATHS = 64
_MOST_STEPS = 4000
_STRETCH, _SLACK = 1.3, 30  # how much more of the template a contig may take than it has bases
_WORST_FIT = 0.35
_LEAST_LEEWAY, _LEEWAY_SHARE = 10, 0.02


class Path(NamedTuple):
    """The ends by which the contigs between are entered, and the gap that they make."""

    entries: tuple[int, ...]
    gap: int


class Template(NamedTuple):
    """A rough copy of a gap, from the left contig's end to `lead` bases into the right contig."""

    text: str
    lead: int
    most_edits: int


def paths_between(
    assembly: Assembly, ends: tuple[int, int], barred: Container[int], gaps: range
) -> list[Path]:
    """The paths that pass no barred contig and leave a gap in the range, shortest first, up to a limit."""
    start, goal = ends
    to_goal = assembly.reach(goal, barred, gaps.stop).gaps
    found: list[Path] = []
    # The least gap that a path can still come to leads the search.
    pending: list[tuple[int, int, tuple[int, ...]]] = [(0, 0, ())]
    for _ in range(_MOST_STEPS):
        if not pending or len(found) >= _MOST_PATHS:
            break
        _, walked, entries = heapq.heappop(pending)
        for entry, overlap in assembly.neighbours[entries[-1] ^ 1 if entries else start].items():
            if entry == goal and walked - overlap in gaps:
                found.append(Path(entries, walked - overlap))
            further = walked - overlap + assembly.length(entry)
            if entry // 2 not in barred and entry ^ 1 in to_goal and further + to_goal[entry ^ 1] < gaps.stop:
                heapq.heappush(pending, (further + to_goal[entry ^ 1], further, (*entries, entry)))
    return sorted(found, key=lambda path: (path.gap, path.entries))


def path_along(
    assembly: Assembly, ends: tuple[int, int], barred: Container[int], template: Template
) -> Path | None:
    """The path that spells the template with the fewest edits, by Dijkstra over contigs and positions."""
    start, goal = ends
    text = template.text
    to_goal = assembly.reach(goal, barred, int(_STRETCH * len(text))).gaps
    pending: list[tuple[int, bool, int, int, tuple[int, ...]]] = [(0, False, 0, 0, ())]
    seen: set[tuple[int, int]] = set()
    while pending and len(seen) < _MOST_STEPS:
        edits, arrived, position, walked, entries = heapq.heappop(pending)
        if edits > template.most_edits:
            break
        if arrived:
            return Path(entries, walked)
        end = entries[-1] ^ 1 if entries else start
        if (end, position) in seen:
            continue
        seen.add((end, position))
        for entry, overlap in assembly.neighbours[end].items():
            if entry == goal:
                last = _distance(assembly.entering(goal, template.lead)[overlap:], text[position:])
                heapq.heappush(pending, (edits + last, True, position, walked - overlap, entries))
            elif entry // 2 not in barred and entry ^ 1 in to_goal:
                bases = assembly.entering(entry)[overlap:]
                if fit := _fit_at(bases, text, position):
                    step = edits + fit[0], False, fit[1], walked + len(bases), (*entries, entry)
                    heapq.heappush(pending, step)
    return None


def leeway(gap: int) -> float:
    """By how much copies of one repeat may differ in length."""
    return _LEAST_LEEWAY + _LEEWAY_SHARE * abs(gap)


def _distance(first: str, second: str) -> int:
    return edlib.align(first, second)["editDistance"] if first and second else len(first) + len(second)


def _fit_at(bases: str, text: str, position: int) -> tuple[int, int] | None:
    """The edits with which the text goes on with these bases, and the position after them."""
    window = text[position : position + int(_STRETCH * len(bases)) + _SLACK]
    if not window or not bases:
        return None
    found = edlib.align(bases, window, "SHW", k=int(_WORST_FIT * len(bases)) + _SLACK)
    return (
        (found["editDistance"], position + found["locations"][-1][1] + 1)
        if found["editDistance"] >= 0
        else None
    )
