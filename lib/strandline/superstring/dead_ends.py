"""Where few reads lie, one error or a short overlap breaks the graph. Grow such ends, and join those that meet."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes
from strandline.strings.encoding import UNKNOWN, decode, other_strand
from strandline.superstring.fringe import Inserts, Spans, View
from strandline.superstring.string_graph import Arc, StringGraph

_SEED = 10
_REACH = 600  # bases of each end that may overlap
_MOST_SEED_COPIES = 8
_MISMATCH_COST = 2
_CLIP_COST = 0.5  # for each base of an end that the join cuts off
_SCORE_ALONE = 20
_SCORE_WITH_MATES = 10
_GOING_ON = 0.25  # the share of reads that must go on past a base; fewer carry adapter or junk
_FOLD_SEED = 20
_FOLD_LEAD = 5


class _Meeting(NamedTuple):
    """With `source_clip` bases off the end of one vertex and `target_clip` off the other, they overlap exactly."""

    score: float
    source: int
    target: int
    source_clip: int
    target_clip: int
    overlap: int


def dead_ends(graph: StringGraph) -> list[int]:
    return [vertex for vertex, arcs in graph.arcs.items() if not arcs]


def grow_dead_ends(graph: StringGraph, view: View) -> int:
    """Add what the reads that hang over each dead end agree on. Returns the bases added."""
    hanging = view.trusted & ((view.from_start <= 0) | (view.to_end <= view.reads.short.lengths))
    by_segment = defaultdict(list)
    for number in np.flatnonzero(hanging).tolist():
        by_segment[view.vertex[number] >> 1].append(number)
    added = 0
    for vertex in dead_ends(graph):
        tails = []
        for number in by_segment[vertex >> 1]:
            read = view.along(number, vertex)
            inside = (
                view.to_end[number] if view.vertex[number] == vertex else view.from_start[number] + len(read)
            )
            if inside <= len(read):
                tails.append(read[inside:])
        if growth := _agreed_start(tails):
            graph.respell(vertex, graph.sequence(vertex) + growth)
            added += len(growth)
    return added


def _agreed_start(tails: list[Codes]) -> str:
    votes = np.zeros((max(map(len, tails), default=0), UNKNOWN + 1), np.int64)
    for tail in tails:
        votes[np.arange(len(tail)), tail] += 1
    present, known = votes.sum(axis=1), votes[:, :UNKNOWN]
    before = np.append(len(tails), present[:-1])
    agreed = (3 * known.max(axis=1) > 2 * known.sum(axis=1)) & (present >= _GOING_ON * before)
    return decode(known.argmax(axis=1)[np.logical_and.accumulate(agreed)].astype(np.uint8))


def join_dead_ends(graph: StringGraph, spans: Spans, inserts: Inserts | None) -> int:
    """Join the ends whose best overlap is with each other, and has no near rival. Returns the joins."""
    by_end = defaultdict(list)
    for meeting in sorted(_meetings(graph), reverse=True):
        distance = -(meeting.source_clip + meeting.target_clip + meeting.overlap)
        pairs = spans.get(meeting.source, {}).get(meeting.target, [])
        mated = inserts is not None and any(inserts.fit(span + distance) for span in pairs)
        if meeting.score >= (_SCORE_WITH_MATES if mated else _SCORE_ALONE):
            for end in (meeting.source, meeting.target ^ 1):
                by_end[end].append(meeting._replace(score=meeting.score * (3 if mated else 1)))
    best = {end: winner for end, meetings in by_end.items() if (winner := _unrivalled(meetings))}
    joins = 0
    for end, meeting in best.items():
        if end == meeting.source and best.get(meeting.target ^ 1) == meeting:
            joins += _join(graph, meeting)
    graph.compact()
    return joins


def _unrivalled(meetings: list[_Meeting]) -> _Meeting | None:
    best = max(meetings)
    rivals = (each for each in meetings if (each.source, each.target) != (best.source, best.target))
    return best if all(2 * each.score <= best.score for each in rivals) else None


def _meetings(graph: StringGraph) -> Iterator[_Meeting]:
    """Every way in which two dead ends overlap, but not its mirror image."""
    tails = {end: graph.sequence(end)[-_REACH:] for end in dead_ends(graph)}
    heads = {end ^ 1: other_strand(tail) for end, tail in tails.items()}
    seed = _SEED + max(len(tails).bit_length() - 6, 0)  # chance matches must not outgrow the ends
    places = defaultdict(list)
    for target, head in heads.items():
        for start in range(len(head) - seed + 1):
            places[head[start : start + seed]].append((target, start))
    for source, tail in tails.items():
        diagonals = set()
        for start in range(len(tail) - seed + 1):
            found = places.get(tail[start : start + seed], ())
            if len(found) <= _MOST_SEED_COPIES:
                diagonals.update(
                    (target, len(tail) - start + at) for target, at in found if source < target ^ 1
                )
        for target, length in sorted(diagonals):
            if length < min(graph.length(source), graph.length(target), _REACH):
                score, start, end = _best_stretch(tail[-length:], heads[target][:length])
                yield _Meeting(score, source, target, length - end, start, end - start)


def _best_stretch(ours: str, theirs: str) -> tuple[float, int, int]:
    """The score of an overlap whose ends may be clipped, and the longest run of matches within it."""
    best = score = 0.0
    run_start = start = end = 0
    for at, (one, other) in enumerate(zip(ours, theirs), 1):
        score = max(score + (1 if one == other else -_MISMATCH_COST), -_CLIP_COST * at)
        best = max(best, score - _CLIP_COST * (len(ours) - at))
        if one != other:
            run_start = at
        elif at - run_start > end - start:
            start, end = run_start, at
    return best, start, end


def _join(graph: StringGraph, meeting: _Meeting) -> bool:
    cuts = [(meeting.source, meeting.source_clip), (meeting.target ^ 1, meeting.target_clip)]
    lost = meeting.source_clip + meeting.target_clip
    for end, _ in cuts:
        needed = max([meeting.overlap, *(arc.overlap for arc in graph.arcs[end ^ 1])])
        if graph.length(end) - lost <= needed:
            return False
    for end, clip in cuts:
        graph.respell(end, graph.sequence(end)[: graph.length(end) - clip])
    graph.link(meeting.source, Arc(meeting.target, meeting.overlap))
    return True


def cut_fold_backs(graph: StringGraph, view: View) -> int:
    """Cut off the ends where a few reads turn round and copy their own template. Returns the bases cut."""
    cut = 0
    for vertex in dead_ends(graph):
        sequence = graph.sequence(vertex)
        fold = _folded_length(sequence[-2 * _REACH :])
        if fold and len(sequence) - fold > max([_REACH, *(arc.overlap for arc in graph.arcs[vertex ^ 1])]):
            numbers, to_end = view.near_end(vertex)
            right_edges = to_end - view.lengths(numbers)
            within = np.count_nonzero(right_edges < fold - _FOLD_SEED)
            if _FOLD_LEAD * within <= np.count_nonzero(right_edges < fold + _REACH // 2):
                graph.respell(vertex, sequence[:-fold])
                cut += fold
    return cut


def _folded_length(tail: str) -> int:
    """How much of the end repeats, on the other strand, what lies just before it."""
    turned, length = other_strand(tail), 0
    while tail.find(turned[: max(length + 1, _FOLD_SEED)], 0, len(tail) - length - 1) >= 0:
        length = max(length + 1, _FOLD_SEED)
    return length
