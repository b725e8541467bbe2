"""Where few reads lie, one error or a short overlap breaks the graph. Grow such ends, and join them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import edlib
import numpy as np

from strandline.arrays import Codes
from strandline.strings.encoding import UNKNOWN, as_bytes, decode, other_strand
from strandline.superstring.cleaning import start_alike
from strandline.superstring.fringe import Inserts, Spans, View
from strandline.superstring.string_graph import Arc, StringGraph

_MOST_ENDS = 4000
_SEED = 10
_UNSEEDED = range(6, 40)  # overlaps that are all tried where mates link two ends
_REACH = 600  # bases of each end that may overlap, or more while all ends fit in _ROOM
_ROOM = 100_000
_MOST_SEED_COPIES = 12
_EDIT_COST = 3
_SEED_STEP = 3
_BASES_A_VOTE = 80  # of an overlap, for each seed that it must show
_LEAST_SCORES = (20, 10, 10, 6)  # by the number of pairs that bear the overlap out
_BRINK = 10  # a read that stops this near an end speaks against going on
_GOING_ON = 0.15  # the share of reads that must go on past a base; fewer carry adapter or junk
_FOLD_SEED = 20
_FOLD_LEAD = 5


class _Meeting(NamedTuple):
    """With these bases off the end of one vertex and the start of the other, they overlap exactly."""

    score: int
    source: int
    target: int
    source_clip: int
    target_clip: int
    overlap: int

    @property
    def length(self) -> int:
        return self.source_clip + self.overlap + self.target_clip


def dead_ends(graph: StringGraph) -> list[int]:
    """Those of the longest segments, if there are very many."""
    ends = [vertex for vertex, arcs in graph.arcs.items() if not arcs]
    return sorted(ends, key=graph.length, reverse=True)[:_MOST_ENDS]


def grow_dead_ends(graph: StringGraph, view: View) -> int:
    """Add what the reads that hang over each dead end agree on. Returns the bases added."""
    hanging = view.trusted & (np.minimum(view.from_start, view.to_end - view.reads.short.lengths) <= _BRINK)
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
            if inside <= len(read) + _BRINK:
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
    for meeting in sorted(_meetings(graph, spans), reverse=True):
        pairs = spans.get(meeting.source, {}).get(meeting.target, [])
        mated = sum(inserts.fit(span - meeting.length) for span in pairs) if inserts else 0
        if meeting.score >= _LEAST_SCORES[min(mated, len(_LEAST_SCORES) - 1)]:
            for end in (meeting.source, meeting.target ^ 1):
                by_end[end].append(meeting._replace(score=meeting.score * (3 if mated else 1)))
    best = {end: winner for end, meetings in by_end.items() if (winner := _unrivalled(graph, end, meetings))}
    joins = 0
    for end, meeting in best.items():
        if end == meeting.source and best.get(meeting.target ^ 1) == meeting:
            joins += _join(graph, meeting)
    graph.compact()
    return joins


def _unrivalled(graph: StringGraph, end: int, meetings: list[_Meeting]) -> _Meeting | None:
    """A rival that goes on in the same way is none."""

    def beyond(meeting: _Meeting) -> str:
        partner = meeting.target if end == meeting.source else meeting.source ^ 1
        return graph.sequence(partner)[meeting.length :][:_REACH]

    best = max(meetings)
    rivals = (each for each in meetings if (each.source, each.target) != (best.source, best.target))
    settled = all(2 * each.score <= best.score or start_alike(beyond(each), beyond(best)) for each in rivals)
    return best if settled else None


def _meetings(graph: StringGraph, spans: Spans) -> Iterator[_Meeting]:
    """The ways in which two dead ends overlap, but not their mirror images."""
    ends = dead_ends(graph)
    reach = max(_REACH, _ROOM // max(len(ends), 1))
    tails = {end: graph.sequence(end)[-reach:] for end in ends}
    heads = {end ^ 1: other_strand(tail) for end, tail in tails.items()}
    for (source, target), lengths in sorted(_overlap_lengths(tails, heads, spans).items()):
        longest = min(graph.length(source) // (2 if source == target else 1), graph.length(target), reach)
        for length in sorted(each for each in lengths if each < longest):
            ours, theirs = tails[source][-length:], heads[target][:length]
            edits = edlib.align(ours, theirs, k=(length - _LEAST_SCORES[-1]) // _EDIT_COST)["editDistance"]
            if edits >= 0:
                start, end = _longest_match(ours, theirs)
                yield _Meeting(length - _EDIT_COST * edits, source, target, length - end, start, end - start)


def _overlap_lengths(
    tails: dict[int, str], heads: dict[int, str], spans: Spans
) -> dict[tuple[int, int], set[int]]:
    """The overlaps worth a try: those with shared words, and all short ones where mates link the ends."""
    seed = _SEED + max(len(tails).bit_length() - 6, 0)  # chance matches must not outgrow the ends
    places = defaultdict(list)
    for target, head in heads.items():
        for start in range(0, len(head) - seed + 1, _SEED_STEP):
            places[head[start : start + seed]].append((target, start))
    votes: Counter[tuple[int, int, int]] = Counter()
    for source, tail in tails.items():
        for start in range(max(len(tail) - _REACH, 0), len(tail) - seed + 1):
            found = places.get(tail[start : start + seed], ())
            if 0 < len(found) <= _MOST_SEED_COPIES:
                votes.update(
                    (source, target, len(tail) - start + at) for target, at in found if source < target ^ 1
                )
    lengths = defaultdict(set)
    for (source, target, length), count in votes.items():
        if count > min(length, _REACH) // _BASES_A_VOTE:
            lengths[source, target].add(length)
    for source in tails:
        for target in spans.get(source, ()):
            if target in heads and source < target ^ 1:
                lengths[source, target].update(_UNSEEDED)
    return lengths


def _longest_match(ours: str, theirs: str) -> tuple[int, int]:
    stops = np.flatnonzero(np.concatenate([[True], as_bytes(ours) != as_bytes(theirs), [True]]))
    longest = int(np.diff(stops).argmax())
    return int(stops[longest]), int(stops[longest + 1]) - 1


def _join(graph: StringGraph, meeting: _Meeting) -> bool:
    cuts = [(meeting.source, meeting.source_clip), (meeting.target ^ 1, meeting.target_clip)]
    for end, clip in cuts:
        lost = meeting.length if meeting.source == meeting.target else clip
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
