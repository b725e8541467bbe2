"""The substring-free reduction: a string that lies inside another needs no place of its own."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.jit import inner, kernel
from strandline.superstring.strings.index import (
    INVERSE,
    NONE,
    Index,
    bucket_of,
    build_index,
    file_prefixes,
    shared_length,
    word_hash,
)


class _Runs(NamedTuple):
    """Prefix-free strings in alphabetical order. A run with one seed is filed under its first."""

    sought: Ints
    leaders: Ints
    bounds: Ints  # by leader: where its run starts and ends


def find_hosts(strings: Sequence[str]) -> tuple[Ints, Ints]:
    """For distinct strings, longest first: a longer one that holds each, or NONE, and where in it."""
    hosts, starts = np.full(len(strings), NONE), np.zeros(len(strings), np.int64)
    if len(strings[0]) == len(strings[-1]):
        return hosts, starts
    alphabetical = sorted(range(len(strings)), key=strings.__getitem__)
    for string, following in pairwise(alphabetical):
        if strings[following].startswith(strings[string]):
            hosts[string] = following
    index = build_index(strings)
    lengths = np.diff(index.offsets)
    ranked = np.array(alphabetical, np.int32)
    # Strings within a factor of two in length share a pass, seeded by as many letters as they all have.
    scales = np.frexp(lengths[ranked])[1]
    for scale in np.unique(scales):
        sought = ranked[(scales == scale) & (hosts[ranked] == NONE)]
        if len(sought):
            seed = int(lengths[sought].min())
            _scan(index, _runs(index, sought, seed), seed, hosts, starts)
    return hosts, starts


def _runs(index: Index, sought: Ints, seed: int) -> _Runs:
    _hash_seeds(index, sought, seed)
    seeds = index.prefixes[sought]
    lows = np.flatnonzero(np.append(True, seeds[1:] != seeds[:-1]))
    bounds = np.empty((len(index.prefixes), 2), np.int64)
    bounds[sought[lows]] = np.column_stack([lows, np.append(lows[1:], len(sought))])
    return _Runs(sought, sought[lows], bounds)


@kernel
def _hash_seeds(index: Index, strings: Ints, seed: int) -> None:
    for string in strings:
        index.prefixes[string] = word_hash(index.letters, index.offsets[string], seed)


@kernel
def _scan(index: Index, runs: _Runs, seed: int, hosts: Ints, starts: Ints) -> None:
    """Slide a window over each string that has no host."""
    letters, offsets, prefixes, earlier = index.letters, index.offsets, index.prefixes, index.earlier
    size = file_prefixes(index, runs.leaders)
    for host in range(len(hosts)):
        begin, end = offsets[host], offsets[host + 1]
        if hosts[host] != NONE or end - begin <= seed:
            continue
        window = word_hash(letters, begin, seed)
        for start in range(begin + 1, end - seed + 1):
            window = (window - np.uint64(letters[start - 1])) * INVERSE
            window += np.uint64(letters[start + seed - 1]) * index.powers[seed - 1]
            leader = index.buckets[bucket_of(window, size)]
            while leader != NONE:
                if prefixes[leader] == window:
                    run = runs.sought[runs.bounds[leader, 0] : runs.bounds[leader, 1]]
                    found = _prefix_among(letters, offsets, run, start, end)
                    if found != NONE:
                        hosts[found], starts[found] = host, start - begin
                leader = earlier[leader]


@inner
def _prefix_among(letters: Codes, offsets: Ints, run: Ints, start: int, end: int) -> int:
    """By binary search, the string of the run with which `letters[start:end]` begins, or NONE."""
    low, high = 0, len(run)
    while low < high:
        middle = (low + high) // 2
        begin = offsets[run[middle]]
        length = offsets[run[middle] + 1] - begin
        shared = shared_length(letters, begin, start, min(length, end - start))
        if shared == length:
            return run[middle]
        if start + shared < end and letters[begin + shared] < letters[start + shared]:
            low = middle + 1
        else:
            high = middle
    return NONE
