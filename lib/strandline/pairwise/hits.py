"""Approximate matches between two sets of sequences, on both strands: shared minimizers, chained."""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from strandline.arrays import Flags, Floats, Ints, Words
from strandline.jit import in_threads, kernel
from strandline.memory import prefetch
from strandline.pairwise.chaining import Anchors, ChainRules, chain_anchors
from strandline.strings.minimizers import Minimizers, find_minimizers
from strandline.strings.packed import Packed, offsets_of

_AHEAD = 8  # seeds, in prefetching
_BATCH_BASES = 200_000  # of queries mapped at once, which bounds the anchors in memory
_MOST_BASES = 2**31 - 1
_DEFAULT_RULES = ChainRules()

# A seed match is one sortable word: strand, position among all the targets, position in the query.
_POSITION_BITS = 31
_POSITION_MASK = 2**_POSITION_BITS - 1


class Index(NamedTuple):
    """The targets' minimizers, sorted by hash."""

    hashes: Words
    places: Ints  # twice the position in the targets laid end to end, plus 1 if flipped
    buckets: Ints  # offsets into `hashes` by their leading bits
    shift: int  # what leaves those bits
    offsets: Ints  # of the targets
    k: int
    window: int


@dataclass(frozen=True)
class Hits:
    """One row a chain, sorted by query and then best first. Ranges are half-open, on forward strands.

    A hit runs from its first anchor to its last, so it stops a little short of the true alignment.
    """

    query: Ints
    target: Ints
    reverse: Flags
    query_start: Ints
    query_end: Ints
    target_start: Ints
    target_end: Ints
    score: Floats  # about the number of bases in anchors
    anchor_start: Ints
    anchor_end: Ints
    all_anchors: Anchors

    def __len__(self) -> int:
        return len(self.query)

    def anchors(self, hit: int) -> Anchors:
        """Ascending in both. In a reverse hit, query positions count along the reverse complement."""
        span = slice(self.anchor_start[hit], self.anchor_end[hit])
        return Anchors(*(column[span] for column in self.all_anchors))

    def select(self, rows: Flags | Ints) -> Self:
        columns = {name: getattr(self, name)[rows] for name in _COLUMNS}
        return type(self)(**columns, all_anchors=self.all_anchors)


_COLUMNS = [field.name for field in fields(Hits) if field.name != "all_anchors"]


def build_index(targets: Packed, k: int = 15, window: int = 10, max_occurrences: int = 200) -> Index:
    """Minimizers that occur more than `max_occurrences` times are left out."""
    if targets.offsets[-1] > _MOST_BASES:
        raise ValueError(f"an index holds at most {_MOST_BASES:,} bases")
    found = find_minimizers(targets, k, window)
    places = 2 * (np.repeat(targets.offsets[:-1], np.diff(found.offsets)) + found.positions) + found.flipped
    order = np.argsort(found.hashes)
    hashes = found.hashes[order]
    copies = np.diff(np.flatnonzero(np.concatenate([[True], hashes[1:] != hashes[:-1], [True]])))
    if copies.max() > max_occurrences:
        is_rare = np.repeat(copies <= max_occurrences, copies)
        hashes, order = hashes[is_rare], order[is_rare]
    bits = len(copies).bit_length() + 1
    buckets = offsets_of(np.bincount((hashes >> np.uint64(64 - bits)).view(np.int64), minlength=1 << bits))
    return Index(hashes, places[order], buckets, 64 - bits, targets.offsets, k, window)


def find_hits(
    index: Index,
    queries: Packed,
    rules: ChainRules = _DEFAULT_RULES,
    *,
    each_pair_once: bool = False,
    keep_anchors: bool = True,
    threads: int = 1,
) -> Hits:
    """Every chain that meets the rules, secondary ones too.

    With `each_pair_once` the queries are the targets themselves: a sequence is matched only with
    later ones, and with itself off the main diagonal.
    """

    def map_batch(span: tuple[int, int]) -> Hits:
        batch = Packed(queries.codes, queries.offsets[span[0] : span[1] + 1])
        return _map_batch(index, batch, span[0], rules, each_pair_once, keep_anchors)

    cuts = np.flatnonzero(np.diff(queries.offsets[:-1] // _BATCH_BASES)) + 1
    return _joined(in_threads(map_batch, pairwise([0, *cuts.tolist(), len(queries)]), threads))


def rival_scores(hits: Hits) -> Floats:
    """For each hit, the best score of another that covers half or more of its stretch of the query.

    A hit is primary if it scores at least that, and unambiguous if it scores well above. 0 if none.
    """
    rivals = np.zeros(len(hits))
    _fill_rivals(hits.query, hits.query_start, hits.query_end, hits.score, rivals)
    return rivals


def _map_batch(
    index: Index, queries: Packed, first_query: int, rules: ChainRules, once: bool, keep_anchors: bool
) -> Hits:
    matches, offsets = _seed_matches(index, queries, once)
    count = len(matches)
    anchors = Anchors(np.empty(count, np.int32), np.empty(count, np.int32), np.full(count, index.k, np.int32))
    groups, targets = np.empty(count + 1, np.int64), np.empty(count, np.int64)
    group_count = _unpack(matches, offsets, index.offsets, anchors, groups, targets)
    chains = chain_anchors(anchors, rules, groups[: group_count + 1])

    head, tail = chains.members[chains.offsets[:-1]], chains.members[chains.offsets[1:] - 1]
    query = np.searchsorted(offsets, head, side="right") - 1
    reverse = matches[head] >> (2 * _POSITION_BITS) > 0
    start, end = anchors.query[head].astype(np.int64), anchors.query[tail].astype(np.int64) + index.k
    length = queries.lengths[query]
    kept = chains.members if keep_anchors else chains.members[:0]
    hits = Hits(
        query=query + first_query,
        target=targets[head],
        reverse=reverse,
        query_start=np.where(reverse, length - end, start),
        query_end=np.where(reverse, length - start, end),
        target_start=anchors.target[head].astype(np.int64),
        target_end=anchors.target[tail].astype(np.int64) + index.k,
        score=chains.scores,
        anchor_start=chains.offsets[:-1] * keep_anchors,
        anchor_end=chains.offsets[1:] * keep_anchors,
        all_anchors=Anchors(*(column[kept] for column in anchors)),
    )
    return hits.select(np.lexsort((-chains.scores, query)))


def _seed_matches(index: Index, queries: Packed, once: bool) -> tuple[Ints, Ints]:
    """Each query's seed matches, sorted, and their offsets by query."""
    seeds = find_minimizers(queries, index.k, index.window)
    firsts, stops = np.empty(len(seeds.hashes), np.int64), np.empty(len(seeds.hashes), np.int64)
    _look_up(index, seeds.hashes, firsts, stops)
    matches, offsets = np.empty((stops - firsts).sum(), np.int64), np.zeros(len(queries) + 1, np.int64)
    _collect(index, seeds, queries.offsets, firsts, stops, once, matches, offsets)
    for query in np.flatnonzero(np.diff(offsets) > 1).tolist():
        matches[offsets[query] : offsets[query + 1]].sort()
    return matches[: offsets[-1]], offsets


def _joined(parts: list[Hits]) -> Hits:
    columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _COLUMNS}
    before = offsets_of([len(part.all_anchors.query) for part in parts])[:-1]
    for name in ("anchor_start", "anchor_end"):
        columns[name] += np.repeat(before, [len(part) for part in parts])
    anchors = Anchors(*(np.concatenate(column) for column in zip(*(part.all_anchors for part in parts))))
    return Hits(**columns, all_anchors=anchors)


@kernel
def _look_up(index: Index, hashes: Words, firsts: Ints, stops: Ints) -> None:
    shift, last = np.uint64(index.shift), len(hashes) - 1
    for seed in range(len(hashes)):
        prefetch(index.buckets, np.int64(hashes[min(seed + 2 * _AHEAD, last)] >> shift))
        prefetch(index.hashes, index.buckets[hashes[min(seed + _AHEAD, last)] >> shift])
        bucket = np.int64(hashes[seed] >> shift)
        entry, end = index.buckets[bucket], index.buckets[bucket + 1]
        while entry < end and index.hashes[entry] < hashes[seed]:
            entry += 1
        firsts[seed] = entry
        while entry < end and index.hashes[entry] == hashes[seed]:
            entry += 1
        stops[seed] = entry


@kernel
def _collect(
    index: Index,
    seeds: Minimizers,
    query_offsets: Ints,
    firsts: Ints,
    stops: Ints,
    once: bool,
    matches: Ints,
    offsets: Ints,
) -> None:
    count = 0
    for query in range(len(query_offsets) - 1):
        last_start = query_offsets[query + 1] - query_offsets[query] - index.k
        for seed in range(seeds.offsets[query], seeds.offsets[query + 1]):
            prefetch(index.places, firsts[min(seed + _AHEAD, len(firsts) - 1)])
            position = np.int64(seeds.positions[seed])
            floor = query_offsets[query] + position if once else -1
            for entry in range(firsts[seed], stops[seed]):
                place = index.places[entry] >> 1
                reverse = (index.places[entry] & 1) ^ np.int64(seeds.flipped[seed])
                along = last_start - position if reverse else position
                matches[count] = (reverse << _POSITION_BITS | place) << _POSITION_BITS | along
                count += place > floor
        offsets[query + 1] = count


@kernel
def _unpack(
    matches: Ints, offsets: Ints, target_offsets: Ints, anchors: Anchors, groups: Ints, targets: Ints
) -> int:
    """Turn matches into anchors, grouped by query, strand and target. Returns the number of groups."""
    group_count = 0
    for query in range(len(offsets) - 1):
        target, group_end = 0, -1
        for match in range(offsets[query], offsets[query + 1]):
            stranded_place = matches[match] >> _POSITION_BITS
            place = stranded_place & _POSITION_MASK
            if stranded_place >= group_end:
                target, above = 0, len(target_offsets) - 1
                while above - target > 1:
                    middle = (target + above) >> 1
                    target, above = (middle, above) if target_offsets[middle] <= place else (target, middle)
                group_end = stranded_place - place + target_offsets[target + 1]
                groups[group_count] = match
                group_count += 1
            anchors.query[match] = matches[match] & _POSITION_MASK
            anchors.target[match] = place - target_offsets[target]
            targets[match] = target
    groups[group_count] = len(matches)
    return group_count


@kernel
def _fill_rivals(query: Ints, start: Ints, end: Ints, score: Floats, rivals: Floats) -> None:
    first = 0
    for hit in range(len(query)):
        if query[hit] != query[first]:
            first = hit
        for other in range(first, len(query)):
            if query[other] != query[hit]:
                break
            shared = min(end[hit], end[other]) - max(start[hit], start[other])
            if other != hit and 2 * shared >= end[hit] - start[hit]:
                rivals[hit] = score[other]
                break
