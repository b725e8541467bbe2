"""Joining strings by their longest overlaps first, one overlap length at a time.

If cycles may close, this gives a cycle cover of the greatest total overlap. If not, it is the
greedy superstring. With both strands, strings 2i and 2i + 1 are each other's reverse complement,
`mirror` is 1 instead of 0, and every join is made on both strands at once.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Ints, Words
from strandline.jit import inner, kernel
from strandline.superstring.strings.index import (
    NONE,
    ZERO,
    Index,
    admit,
    bucket_of,
    file_prefixes,
    shared_length,
    shorten,
    sieve,
)


class Joins(NamedTuple):
    """The string after each, or NONE, and their overlap. Both are int64."""

    successors: Ints
    overlaps: Ints


class Chain(NamedTuple):
    """Strings in order, and the overlap of each with the next."""

    strings: Ints
    overlaps: Ints

    @property
    def saved(self) -> int:
        return int(self.overlaps.sum())


class _Ends(NamedTuple):
    """The strings whose ends are still free."""

    tails: Ints
    heads: Ints
    is_entered: Flags
    far_end: Ints  # for the first or last string of a chain, the other; NONE if cycles may close
    likely: Ints  # two rows: the tails and the heads that may match at the current length
    bits: Words


def cycle_cover(index: Index, mirror: int) -> Joins:
    count = len(index.prefixes)
    unjoined = Joins(np.full(count, NONE), np.zeros(count, np.int64))
    return _completed(index, unjoined, mirror, len(index.powers) - 2, cycles=True)


def greedy(index: Index, cover: Joins, mirror: int) -> Joins:
    """Greedy makes the cover's joins until one would close a cycle, so it takes up the work from there."""
    _, longest_cut = _opened(cover, mirror)
    return _completed(index, _only(cover, cover.overlaps > longest_cut), mirror, longest_cut, cycles=False)


def merge_cycles(index: Index, cover: Joins, mirror: int) -> Joins:
    """Open each cycle at its shortest overlap, and join the pieces greedily."""
    pieces, longest_cut = _opened(cover, mirror)
    return _completed(index, pieces, mirror, longest_cut, cycles=False)


def chain_of(joins: Joins) -> Chain:
    """The strings in order, on one strand of a finished superstring."""
    successors = joins.successors.tolist()
    string = int(np.setdiff1d(np.arange(len(successors)), joins.successors)[0])
    chain = []
    while string != NONE:
        chain.append(string)
        string = successors[string]
    return Chain(np.array(chain), joins.overlaps[chain])


def _only(joins: Joins, kept: Flags) -> Joins:
    return Joins(np.where(kept, joins.successors, NONE), joins.overlaps * kept)


def _opened(cover: Joins, mirror: int) -> tuple[Joins, int]:
    """The cover as chains, and the longest overlap that was cut."""
    runs_into_own_mirror = cover.successors == np.arange(len(cover.successors)) ^ mirror
    pieces = _only(cover, ~runs_into_own_mirror)
    _open_cycles(pieces, mirror, np.zeros(len(cover.successors), np.bool_))
    kept = pieces.successors != NONE
    return _only(cover, kept), int(cover.overlaps[~kept].max())


def _completed(index: Index, joins: Joins, mirror: int, longest: int, cycles: bool) -> Joins:
    """Join all the free ends, by overlaps of at most `longest`."""
    count = len(index.prefixes)
    is_entered = np.zeros(count, np.bool_)
    is_entered[joins.successors[joins.successors != NONE]] = True
    tails, heads = np.empty((2, count), np.int32)
    likely, bits = np.empty((2, count), np.int32), np.empty(count // 4 + 1, np.uint64)
    ends = _Ends(tails, heads, is_entered, np.full(count, NONE), likely, bits)
    if not cycles:
        _find_far_ends(joins.successors, is_entered, ends.far_end)
    _join_by_length(index, joins, ends, mirror, longest)
    return joins


@kernel
def _find_far_ends(successors: Ints, is_entered: Flags, far_end: Ints) -> None:
    for first in range(len(successors)):
        if not is_entered[first]:
            last = first
            while successors[last] != NONE:
                last = successors[last]
            far_end[first], far_end[last] = last, first


@kernel
def _open_cycles(joins: Joins, mirror: int, seen: Flags) -> None:
    successors, overlaps = joins
    for start in range(len(seen)):
        if seen[start]:
            continue
        string = weakest = start
        while string != NONE and not seen[string]:
            seen[string] = True
            if overlaps[string] < overlaps[weakest]:
                weakest = string
            string = successors[string]
        if string == start:
            if mirror:  # its mirror image is opened with it, and so is a path when its turn comes
                successors[successors[weakest] ^ 1] = NONE
            successors[weakest] = NONE


@kernel
def _join_by_length(index: Index, joins: Joins, ends: _Ends, mirror: int, longest: int) -> None:
    tails, heads, prefixes, suffixes = ends.tails, ends.heads, index.prefixes, index.suffixes
    admitted = free_tails = free_heads = ZERO
    for k in range(longest, -1, -1):
        newest, admitted = admitted, admit(index, admitted, k)
        for string in range(newest, admitted):
            tails[free_tails], heads[free_heads] = string, string
            free_tails += joins.successors[string] == NONE
            free_heads += not ends.is_entered[string]
        shorten(index, tails[:free_tails], heads[:free_heads], k)
        count = sieve(ends.bits, suffixes, tails[:free_tails], prefixes, heads[:free_heads], ends.likely[0])
        likely_tails = ends.likely[0, :count]
        count = sieve(ends.bits, prefixes, heads[:free_heads], suffixes, likely_tails, ends.likely[1])
        size = file_prefixes(index, ends.likely[1, :count])
        _join_at(index, joins, ends, likely_tails, size, k, mirror)
        free_tails, free_heads = _drop_joined(joins, ends, free_tails, free_heads)


@inner
def _join_at(index: Index, joins: Joins, ends: _Ends, tails: Ints, size: int, k: int, mirror: int) -> None:
    letters, offsets, _, prefixes, suffixes, buckets, earlier = index
    for tail in tails:
        bucket = bucket_of(suffixes[tail], size)
        passed, head = NONE, buckets[bucket]
        while head != NONE and joins.successors[tail] == NONE:
            if prefixes[head] != suffixes[tail]:
                passed = head
            elif ends.is_entered[head]:  # unlink it, or crowded buckets would be walked again and again
                if passed == NONE:
                    buckets[bucket] = earlier[head]
                else:
                    earlier[passed] = earlier[head]
            else:
                first = ends.far_end[tail]
                closes = first != NONE and (head == first or (mirror == 1 and head == tail ^ 1))
                if not closes and shared_length(letters, offsets[tail + 1] - k, offsets[head], k) == k:
                    _join(joins, ends, tail, head, k)
                    if mirror:
                        _join(joins, ends, head ^ 1, tail ^ 1, k)
                passed = head
            head = earlier[head]


@inner
def _join(joins: Joins, ends: _Ends, tail: int, head: int, overlap: int) -> None:
    joins.successors[tail], joins.overlaps[tail] = head, overlap
    ends.is_entered[head] = True
    first, last = ends.far_end[tail], ends.far_end[head]
    ends.far_end[first], ends.far_end[last] = last, first


@inner
def _drop_joined(joins: Joins, ends: _Ends, tail_count: int, head_count: int) -> tuple[int, int]:
    free_tails = free_heads = 0
    for tail in ends.tails[:tail_count]:
        ends.tails[free_tails] = tail
        free_tails += joins.successors[tail] == NONE
    for head in ends.heads[:head_count]:
        ends.heads[free_heads] = head
        free_heads += not ends.is_entered[head]
    return free_tails, free_heads
