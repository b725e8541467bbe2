"""The string graph of long reads: contained reads and transitive arcs removed (Myers 2005).

Vertex 2i is read i and 2i + 1 its reverse complement. Each arc v -> w has a mirror, w ^ 1 -> v ^ 1.
"""

from dataclasses import dataclass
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
    holders = _holders(whole, lengths, slack=profile.hang // 10)
    is_free = holders == np.arange(len(reads))
    is_long = (span + left + right)[is_whole] >= profile.min_overlap
    arcs = _dovetails(whole.select(is_free[whole.read] & is_free[whole.other] & is_long), lengths)
    needed = _irreducible(arcs, profile.hang)
    forks = find_forks(overlaps, lengths, reads.weights, np.flatnonzero(is_free), profile.hang)
    graph = StringGraph(
        holders, Arcs(*(column[needed] for column in arcs)), forks, _blunt_ends(whole, lengths, profile)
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


def _holders(whole: Overlaps, lengths: Ints, slack: int) -> Ints:
    """Only a longer read can hold another, so near copies cannot hold each other in a ring."""
    rank = np.argsort(np.argsort(lengths, kind="stable"))
    sticks_out = np.maximum(whole.start - whole.before, lengths[whole.read] - whole.end - whole.after)
    holds = (sticks_out <= slack) & (rank[whole.other] > rank[whole.read])
    holders = np.arange(len(lengths))
    holders[whole.read[holds]] = whole.other[holds]
    while (holders[holders] != holders).any():
        holders = holders[holders]
    return holders


def _blunt_ends(whole: Overlaps, lengths: Ints, profile: Profile) -> Flags:
    vertex = np.concatenate([2 * whole.read, 2 * whole.read + 1])
    beyond = np.concatenate([whole.after - (lengths[whole.read] - whole.end), whole.before - whole.start])
    slack = profile.hang // 4
    flush = np.bincount(vertex[np.abs(beyond) <= slack], minlength=2 * len(lengths))
    passing = np.bincount(vertex[beyond > slack], minlength=2 * len(lengths))
    return (flush >= _LEAST_FLUSH) & (_LEAST_FLUSH * flush >= passing)


def _dovetails(whole: Overlaps, lengths: Ints) -> Arcs:
    """Of several arcs between two vertices, as round a small circle, the one with the longest overlap."""
    lead, trail = whole.start - whole.before, lengths[whole.read] - whole.end - whole.after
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
