"""Significant gapless matches between two genomes, on both strands.

Sparse, long minimizers find most of what close relatives share. What they leave is seeded again with
every word of the shortest length that chance allows, which reaches about 70% identity.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.multiple.genomes.match_kernels import STOP, Matches, claim_bases, extend_seeds
from strandline.multiple.genomes.stretch import Stretch
from strandline.pairwise.chaining import Anchors, ChainRules, chain_anchors
from strandline.strings.encoding import UNKNOWN, encode
from strandline.strings.minimizers import Minimizers, find_minimizers
from strandline.strings.packed import Packed, offsets_of

_SPARSE_WORD, _SPARSE_WINDOW = 15, 24
_SHORTEST_WORD = 6
_MOST_COPIES = 32
_CHANCE_MATCHES = 1e-3  # expected in one search
_SEARCH_FACTOR = 0.4  # Karlin and Altschul's K, for two strands
_CHAINING = ChainRules(
    max_gap=5000, max_shift=3000, min_score=0, min_anchors=1, shift_cost=0.02, lookback=256
)
_SHORTEST_MATCH = 12
_SAMPLED_BASES = 2000
_COMPLEMENT = np.array([3, 2, 1, 0, UNKNOWN, STOP], np.uint8)


class Joined:
    """A genome's stretches end to end. Stretch i is `codes[starts[i]:starts[i + 1] - 1]`."""

    def __init__(self, stretches: Sequence[Stretch]) -> None:
        self.stretches = stretches
        self.starts = 1 + offsets_of([stretch.length + 1 for stretch in stretches])
        self.codes = encode("N" + "".join(stretch.text + "N" for stretch in stretches))
        self.codes[self.starts - 1] = STOP

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def sparse_seeds(self) -> Minimizers:
        return _seeds(self.codes, _SPARSE_WORD, _SPARSE_WINDOW)

    def stretch_at(self, positions: Ints) -> Ints:
        return np.searchsorted(self.starts, positions, side="right") - 1


def find_matches(query: Joined, target: Joined) -> Matches:
    seeds = query.sparse_seeds, target.sparse_seeds
    sparse = _grow(query.codes, target.codes, *seeds, _SPARSE_WORD, len(query) * len(target))
    query_depth, target_depth = depths(sparse, len(query), len(target))
    rest = dense_matches(_masked(query.codes, query_depth), _masked(target.codes, target_depth))
    return concatenated([sparse, rest])


def dense_matches(query: Codes, target: Codes) -> Matches:
    """The most sensitive search. Both sequences start and end with STOP."""
    sizes = [max(1, int(np.count_nonzero(codes < UNKNOWN))) for codes in (query, target)]
    k = max(_SHORTEST_WORD, math.ceil(math.log(min(sizes), 4)), math.ceil(math.log(max(sizes), 4)) - 1)
    return _grow(query, target, _seeds(query, k, 1), _seeds(target, k, 1), k, math.prod(sizes))


def forward_starts(matches: Matches, query_size: int) -> Ints:
    """Where the matches start on the query's given strand."""
    return np.where(matches.reverse, query_size - matches.query - matches.length, matches.query)


def depths(matches: Matches, query_size: int, target_size: int) -> tuple[Ints, Ints]:
    """How many matches cover each base of the query, and of the target."""
    return (
        _depth(forward_starts(matches, query_size), matches.length, query_size),
        _depth(matches.target, matches.length, target_size),
    )


def one_to_one(matches: Matches, pairings: Ints, query_size: int, target_size: int) -> Matches:
    """The matches, trimmed so that no base is in two, in the target's order.

    Where repeats compete, the copy in the better chain wins, so each copy goes with its flanks. Only
    matches of one pairing can be chained.
    """
    if len(pairings) > 1:
        matches = selected(matches, np.lexsort((-matches.evidence, -_chain_evidence(matches, pairings))))
        claim_bases(matches, np.zeros(query_size, np.bool_), np.zeros(target_size, np.bool_))
    matches = selected(matches, matches.length >= _SHORTEST_MATCH)
    return selected(matches, np.argsort(matches.target))


def identity(matches: Matches, query: Joined, target: Joined) -> float:
    """The share of equal bases in a sample of the matched ones."""
    offsets = offsets_of(matches.length)
    sample = np.arange(0, offsets[-1], 1 + offsets[-1] // _SAMPLED_BASES)
    match = np.searchsorted(offsets, sample, side="right") - 1
    q, t = (starts[match] + sample - offsets[match] for starts in (matches.query, matches.target))
    ours = np.where(matches.reverse[match], _COMPLEMENT[query.codes[-1 - q]], query.codes[q])
    return np.count_nonzero(ours == target.codes[t]) / max(1, len(sample))


def selected(matches: Matches, which: Ints | Flags | slice) -> Matches:
    return Matches._make(column[which] for column in matches)


def concatenated(parts: Sequence[Matches]) -> Matches:
    return Matches._make(np.concatenate(columns) for columns in zip(*parts))


def _chain_evidence(matches: Matches, pairings: Ints) -> Floats:
    """For each match, the evidence of the whole chain that it belongs to."""
    order = np.lexsort((matches.query, matches.target, pairings))
    groups = np.flatnonzero(np.diff(pairings[order], prepend=-1, append=-1))
    anchors = Anchors(matches.query[order], matches.target[order], matches.length[order])
    chains = chain_anchors(anchors, _CHAINING, groups)
    members = order[chains.members]
    totals = np.diff(np.append(0, np.cumsum(matches.evidence[members]))[chains.offsets])
    evidence = matches.evidence.copy()
    evidence[members] = np.repeat(totals, np.diff(chains.offsets))
    return evidence


def _depth(starts: Ints, lengths: Ints, size: int) -> Ints:
    edges = np.concatenate([starts, starts + lengths])
    order = np.argsort(edges)
    levels = np.cumsum(np.where(order < len(starts), 1, -1))
    return np.repeat(np.append(0, levels).astype(np.int32), np.diff(edges[order], prepend=0, append=size))


def _masked(codes: Codes, depth: Ints) -> Codes:
    return np.where(depth > 0, np.uint8(STOP), codes)


def _seeds(codes: Codes, k: int, window: int) -> Minimizers:
    """Sorted by hash, without the words of satellites."""
    found = find_minimizers(Packed(codes, offsets_of([len(codes)])), k, window)
    order = np.argsort(found.hashes)
    _, copies = np.unique(found.hashes[order], return_counts=True)
    order = order[np.repeat(copies <= _MOST_COPIES, copies)]
    return Minimizers(
        found.hashes[order], found.positions[order], found.flipped[order], offsets_of([len(order)])
    )


def _grow(query: Codes, target: Codes, ours: Minimizers, theirs: Minimizers, k: int, area: int) -> Matches:
    first = np.searchsorted(theirs.hashes, ours.hashes)
    copies = np.searchsorted(theirs.hashes, ours.hashes, side="right") - first
    left = np.repeat(np.arange(len(copies)), copies)
    right = np.arange(len(left)) + (first - offsets_of(copies)[:-1])[left]
    reverse = ours.flipped[left] != theirs.flipped[right]
    starts = np.where(reverse, len(query) - k - ours.positions[left], ours.positions[left]).astype(np.int64)
    places = starts * len(target) + theirs.positions[right]
    least_evidence = math.log(_SEARCH_FACTOR * area / _CHANCE_MATCHES)
    parts = []
    for strand in (False, True):
        q, t = np.divmod(np.sort(places[reverse == strand]), len(target))
        seeds = Matches(q, t, np.empty_like(q), np.full(len(q), strand), np.empty(len(q)))
        codes = _COMPLEMENT[query[::-1]] if strand and len(q) else query
        parts.append(selected(seeds, slice(extend_seeds(codes, target, seeds, least_evidence))))
    return concatenated(parts)
