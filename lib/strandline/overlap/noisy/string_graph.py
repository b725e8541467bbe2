"""The string graph of long reads: contained reads and transitive arcs removed (Myers 2005).

Vertex 2i is read i and 2i + 1 its reverse complement. Each arc v -> w has a mirror, w ^ 1 -> v ^ 1.
"""

from dataclasses import dataclass
from statistics import median_low
from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.overlap.graph import Graph, Link, Segment
from strandline.overlap.noisy.forks import Forks, find_forks
from strandline.overlap.noisy.long_reads import LongReads
from strandline.overlap.noisy.overlaps import Overlaps
from strandline.overlap.noisy.profile import Profile
from strandline.strings.encoding import decode

_LEAST_FLUSH = 4
_TWIN_SLACK = 100  # reads whose ends both lie this close are copies of one molecule
_LENGTH_NOISE = 0.1  # by which two noisy measures of one distance may differ


class Arcs(NamedTuple):
    """`target` starts `shift` bases into `source`. Mirrors are listed too."""

    source: Ints
    target: Ints
    shift: Ints


@dataclass(frozen=True)
class StringGraph:
    holders: Ints  # for each read, the uncontained read that holds it, which may be itself
    arcs: Arcs
    forks: Forks
    is_blunt: Flags  # for each vertex: many reads end just where it does, as at the end of a molecule

    @property
    def reads(self) -> Ints:
        return np.flatnonzero(self.holders == np.arange(len(self.holders)))


def build_string_graph(reads: LongReads, overlaps: Overlaps, profile: Profile) -> tuple[StringGraph, int]:
    """The graph, and how many arcs were transitive."""
    lengths = reads.lengths
    left, right = overlaps.hangs(lengths)
    span = overlaps.end - overlaps.start
    is_whole = (np.maximum(left, right) <= profile.hang) & (left + right <= span)
    whole = overlaps.select(is_whole)
    holders = _holders(whole, lengths, profile.hang)
    is_free = holders == np.arange(len(reads))
    is_long = (span + left + right)[is_whole] >= profile.min_overlap
    arcs = _dovetails(whole.select(is_free[whole.read] & is_free[whole.other] & is_long), lengths)
    needed = _irreducible(arcs, profile.hang)
    kept = Arcs(*(column[needed] for column in arcs))
    lent = _lent_by_twins(whole.select(is_long), kept, is_free, lengths, profile.hang)
    forks = find_forks(overlaps, lengths, reads.weights, np.flatnonzero(is_free), profile.hang)
    graph = StringGraph(
        holders, Arcs(*map(np.append, kept, lent)), forks, _blunt_ends(whole, lengths, profile)
    )
    return graph, int(np.count_nonzero(~needed)) // 2


def as_graph(graph: StringGraph, reads: LongReads) -> Graph:
    """The reads as segments. A link's overlap is its approximate length."""
    lengths, held = reads.lengths, np.bincount(graph.holders, reads.weights * reads.lengths)
    number = {read: index for index, read in enumerate(graph.reads.tolist())}
    segments = [
        Segment(f"long_{read + 1}", decode(reads.sequences[read]), held[read] / lengths[read], 1)
        for read in number
    ]
    links = [
        Link(
            number[v >> 1],
            bool(v & 1),
            number[w >> 1],
            bool(w & 1),
            int(min(lengths[v >> 1] - shift, lengths[w >> 1])),
        )
        for v, w, shift in zip(*(column.tolist() for column in graph.arcs))
        if v <= w ^ 1
    ]
    return Graph(segments, links)


def _room(whole: Overlaps, lengths: Ints) -> tuple[Ints, Ints]:
    """How far the other read reaches beyond this one's start and end; negative if it stops short."""
    return whole.before - whole.start, whole.after - (lengths[whole.read] - whole.end)


def _holders(whole: Overlaps, lengths: Ints, hang: int) -> Ints:
    """Only a longer read can hold another, so near copies cannot hold each other in a ring."""
    rank = np.argsort(np.argsort(lengths, kind="stable"))
    head, tail = _room(whole, lengths)
    fits = (np.minimum(head, tail) >= -hang // 10) | (
        np.maximum(abs(head), abs(tail)) <= min(hang, _TWIN_SLACK)
    )
    holds = fits & (rank[whole.other] > rank[whole.read])
    holders = np.arange(len(lengths))
    holders[whole.read[holds]] = whole.other[holds]
    while (holders[holders] != holders).any():
        holders = holders[holders]
    return holders


def _blunt_ends(whole: Overlaps, lengths: Ints, profile: Profile) -> Flags:
    vertex = np.concatenate([2 * whole.read, 2 * whole.read + 1])
    beyond = np.concatenate(_room(whole, lengths)[::-1])
    slack = profile.hang // 4
    flush = np.bincount(vertex[np.abs(beyond) <= slack], minlength=2 * len(lengths))
    passing = np.bincount(vertex[beyond > slack], minlength=2 * len(lengths))
    return (flush >= _LEAST_FLUSH) & (_LEAST_FLUSH * flush >= passing)


def _dovetails(whole: Overlaps, lengths: Ints) -> Arcs:
    """Of several arcs between two vertices, as round a small circle, the one with the longest overlap."""
    lead, trail = (-room for room in _room(whole, lengths))
    backward = lead < trail
    source = 2 * whole.read + backward
    target = 2 * whole.other + (whole.reverse ^ backward)
    shift = np.maximum(np.maximum(lead, trail), 1)
    order = np.lexsort((target, shift, source))
    pairs = source[order] << 32 | target[order]
    mirrors = (target[order] ^ 1) << 32 | source[order] ^ 1
    is_first = np.zeros(len(pairs), np.bool_)
    is_first[np.unique(pairs, return_index=True)[1]] = True
    order = order[is_first & np.isin(mirrors, pairs)]
    return Arcs(source[order], target[order], shift[order])


def _lent_by_twins(whole: Overlaps, arcs: Arcs, is_free: Flags, lengths: Ints, hang: int) -> Arcs:
    """Arcs between dead ends, found between contained reads that match those ends' reads from end to end.

    One read is left of each amplicon, and errors may hide its short overlap with the next.
    """
    head, tail = _room(whole, lengths)
    twins = is_free[whole.other] & ~is_free[whole.read] & (np.maximum(abs(head), abs(tail)) <= hang)
    stands_for, inset = np.full(2 * len(lengths), -1), np.zeros(2 * len(lengths), np.int64)
    for strand, distance in enumerate((head, tail)):
        vertices = 2 * whole.read[twins] + strand
        stands_for[vertices] = 2 * whole.other[twins] + (whole.reverse[twins] ^ strand)
        inset[vertices] = distance[twins]
    is_twin = stands_for[::2] >= 0
    between = _dovetails(whole.select(is_twin[whole.read] & is_twin[whole.other]), lengths)
    source, target = stands_for[between.source], stands_for[between.target]
    shift = between.shift + inset[between.source] - inset[between.target]
    useful = ~np.isin(source, arcs.source) & ~np.isin(target, arcs.target) & (source >> 1 != target >> 1)
    votes: dict[tuple[int, int], list[int]] = {}
    for vertex, onward, distance in zip(*(column[useful].tolist() for column in (source, target, shift))):
        votes.setdefault((vertex, onward), []).append(distance)
    rows = [(*pair, max(1, median_low(shifts))) for pair, shifts in votes.items() if len(shifts) > 1]
    return Arcs(*np.array(rows, np.int64).reshape(-1, 3).T)


def _irreducible(arcs: Arcs, fuzz: int) -> Flags:
    """The arcs that no two shorter ones add up to, on either strand."""
    rows = list(zip(*(column.tolist() for column in arcs)))
    out: dict[int, dict[int, int]] = {}
    for source, target, shift in rows:
        out.setdefault(source, {})[target] = shift
    implied = set()
    for source, direct in out.items():
        for middle, first in direct.items():
            onward = out.get(middle, {})
            for target in direct.keys() & onward.keys():
                shift, second = direct[target], onward[target]
                if first < shift and abs(first + second - shift) <= fuzz + _LENGTH_NOISE * shift:
                    implied |= {(source, target), (target ^ 1, source ^ 1)}
    return np.array([(source, target) not in implied for source, target, _ in rows], np.bool_)
