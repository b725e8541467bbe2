"""Approximate overlaps between long reads, each seen from both of its reads."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.overlap.noisy.extension import extended
from strandline.overlap.noisy.profile import Profile
from strandline.pairwise.hits import Hits, build_index, find_hits
from strandline.strings.packed import Packed

_MAX_OCCURRENCES = 400
_SHORTEST_CIRCLE = 150


@dataclass(frozen=True)
class Overlaps:
    """`start:end` of `read` matches `other`, whose unmatched ends are `before` and `after` long.

    `before` lies towards the start of `read`, whatever the strand. Sorted by `read`.
    """

    read: Ints
    other: Ints
    reverse: Flags
    start: Ints
    end: Ints
    before: Ints
    after: Ints

    def __len__(self) -> int:
        return len(self.read)

    def select(self, rows: Flags | Ints | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def by_read(self, reads: int) -> list[Self]:
        bounds = np.searchsorted(self.read, np.arange(reads + 1)).tolist()
        return [self.select(slice(bounds[read], bounds[read + 1])) for read in range(reads)]

    def hangs(self, lengths: Ints) -> tuple[Ints, Ints]:
        """How far both reads go on unmatched, to the left and to the right."""
        return np.minimum(self.start, self.before), np.minimum(lengths[self.read] - self.end, self.after)


def find_overlaps(reads: Packed, profile: Profile, threads: int) -> Overlaps:
    """A pair may overlap more than once, as at both ends round a small circle, and a read with itself."""
    index = build_index(reads, profile.k, profile.window, _MAX_OCCURRENCES)
    hits = find_hits(index, reads, profile.rules, each_pair_once=True, keep_anchors=False, threads=threads)
    hits = extended(hits, reads, profile.block_edits)
    is_long = hits.query_end - hits.query_start >= min(profile.min_overlap, profile.hang)
    hits = hits.select(is_long & ~_are_identities(hits))
    read, other = np.concatenate([hits.query, hits.target]), np.concatenate([hits.target, hits.query])
    reverse = np.tile(hits.reverse, 2)
    head = np.concatenate([hits.target_start, hits.query_start])
    tail = reads.lengths[other] - np.concatenate([hits.target_end, hits.query_end])
    overlaps = Overlaps(
        read,
        other,
        reverse,
        start=np.concatenate([hits.query_start, hits.target_start]),
        end=np.concatenate([hits.query_end, hits.target_end]),
        before=np.where(reverse, tail, head),
        after=np.where(reverse, head, tail),
    )
    is_whole = np.maximum(*overlaps.hangs(reads.lengths)) <= profile.hang
    kept = np.flatnonzero(is_whole | ~np.tile(_are_echoes(hits), 2))
    return overlaps.select(kept[np.argsort(read[kept], kind="stable")])


def _are_identities(hits: Hits) -> Flags:
    """A read's match with itself in a microsatellite, which extension has carried onto the main diagonal."""
    offset = np.minimum(abs(hits.query_start - hits.target_start), abs(hits.query_end - hits.target_end))
    return (hits.query == hits.target) & ~hits.reverse & (offset < _SHORTEST_CIRCLE)


def _are_echoes(hits: Hits) -> Flags:
    """Hits that lie, in both reads, within the pair's best hit: repeats that it has already crossed."""
    pairs = hits.query << 32 | hits.target
    _, firsts, pair = np.unique(pairs, return_index=True, return_inverse=True)
    best = firsts[pair]
    is_echo = best != np.arange(len(hits))
    for start, end in ((hits.query_start, hits.query_end), (hits.target_start, hits.target_end)):
        is_echo &= 2 * (np.minimum(end, end[best]) - np.maximum(start, start[best])) > end - start
    return is_echo & (hits.score < 0.9 * hits.score[best]) & (hits.query != hits.target)


def after_trimming(overlaps: Overlaps, lengths: Ints, starts: Ints, ends: Ints) -> Overlaps:
    """The overlaps once each read is cut to `starts:ends`. Reads left empty lose their numbers."""
    head, tail = starts[overlaps.other], (lengths - ends)[overlaps.other]
    start, rest = overlaps.start - starts[overlaps.read], ends[overlaps.read] - overlaps.end
    before = overlaps.before - np.where(overlaps.reverse, tail, head)
    after = overlaps.after - np.where(overlaps.reverse, head, tail)
    left, right = np.maximum(-np.minimum(start, before), 0), np.maximum(-np.minimum(rest, after), 0)
    number = np.cumsum(ends > starts) - 1
    cut = Overlaps(
        number[overlaps.read],
        number[overlaps.other],
        overlaps.reverse,
        start + left,
        overlaps.end - starts[overlaps.read] - right,
        before + left,
        after + right,
    )
    return cut.select(
        (ends > starts)[overlaps.read] & (ends > starts)[overlaps.other] & (cut.end > cut.start)
    )
