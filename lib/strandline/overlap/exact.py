"""Exact suffix-prefix overlaps of reads on both strands, from an index of the reads' first bases.

Vertex 2i is read i and vertex 2i + 1 its other strand.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints, Words
from strandline.jit import in_threads, inline, inner, kernel, tasks
from strandline.memory import eight_bytes, prefetch
from strandline.overlap.slices import gather
from strandline.strings.kmers import LONGEST_K, mix
from strandline.strings.packed import Packed

MOST_ARCS = 64  # from one vertex; only simple repeats have more, and their longest are kept

_SIEVE_BITS = 16  # for each vertex
_CACHE_LINE = 64
_AHEAD = 16  # vertices, in prefetching


@dataclass(frozen=True)
class Arcs:
    """By source, and then longest first. `transitive` counts the overlaps that these imply."""

    sources: Ints
    targets: Ints
    overlaps: Ints
    transitive: int


class _Index(NamedTuple):
    """Vertices in buckets by their first `seed` bases. The sieve is small enough to stay in the cache."""

    codes: Codes
    offsets: Ints
    seed: int
    sieve: Words
    buckets: Ints
    entries: Ints  # a row for each vertex: hash, vertex, start, length


def both_strands(reads: Packed, threads: int = 1) -> Packed:
    starts, ends = np.repeat(reads.offsets[:-1], 2), np.repeat(reads.offsets[1:], 2)
    return gather(reads.codes, starts, ends, np.arange(len(starts)) % 2 == 1, threads)


def find_redundant(reads: Packed, shortest: int, threads: int = 1) -> tuple[Flags, Flags]:
    """The reads that repeat an earlier read, and those that lie within a longer one, on either strand.

    No read may be shorter than `shortest`.
    """
    index = _build_index(both_strands(reads, threads), shortest, threads)
    duplicate, contained = np.zeros(len(reads), np.bool_), np.zeros(len(reads), np.bool_)

    def mark(task: tuple[int, int]) -> None:
        _mark_redundant(index, *task, _scratch(reads), duplicate, contained)

    in_threads(mark, tasks(len(reads)), threads)
    return duplicate, contained & ~duplicate


def find_arcs(vertices: Packed, min_overlap: int, threads: int = 1) -> Arcs:
    """The overlaps that no two longer ones imply. No read may contain another."""
    index = _build_index(vertices, min_overlap, threads)

    def search(task: tuple[int, int]) -> tuple[Ints, int]:
        found = np.empty(((task[1] - task[0]) * MOST_ARCS, 3), np.int64)
        count, transitive = _irreducible_arcs(index, *task, min_overlap, _scratch(vertices), found)
        return found[:count].copy(), transitive

    results = in_threads(search, tasks(len(vertices)), threads)
    arcs = np.concatenate([np.empty((0, 3), np.int64), *(found for found, _ in results)])
    return Arcs(arcs[:, 0], arcs[:, 1], arcs[:, 2], sum(transitive for _, transitive in results))


def _scratch(sequences: Packed) -> Ints:
    return np.empty((sequences.longest + 1, 2), np.int64)


def _build_index(vertices: Packed, shortest: int, threads: int) -> _Index:
    size = 1 << len(vertices).bit_length()
    index = _Index(
        vertices.codes,
        vertices.offsets,
        min(shortest, LONGEST_K),
        np.zeros(max(size * _SIEVE_BITS // 64, 1), np.uint64),
        np.zeros(size + 2, np.int64),
        np.empty((len(vertices), 4), np.int64),
    )
    hashes = np.zeros(len(vertices) + _AHEAD, np.int64)
    in_threads(lambda task: _hash_seeds(index, *task, hashes), tasks(len(vertices)), threads)
    _fill_index(index, hashes)
    return index


@inner
def _hash(word: int) -> int:
    return int(np.int64(mix(np.uint64(word)) >> np.uint64(1)))


@inner
def _bucket(index: _Index, hashed: int) -> int:
    return (hashed >> 32) & (len(index.buckets) - 3)


@kernel
def _hash_seeds(index: _Index, first: int, last: int, hashes: Ints) -> None:
    for vertex in range(first, last):
        word = 0
        for code in index.codes[index.offsets[vertex] : index.offsets[vertex] + index.seed]:
            word = (word << 2) | code
        hashes[vertex] = _hash(word)


@kernel
def _fill_index(index: _Index, hashes: Ints) -> None:
    """A counting sort, after which bucket b is `entries[buckets[b] : buckets[b + 1]]`."""
    for vertex in range(len(index.entries)):
        hashed = hashes[vertex]
        prefetch(index.buckets, _bucket(index, hashes[vertex + _AHEAD]) + 2)
        index.sieve[(hashed >> 6) & (len(index.sieve) - 1)] |= np.uint64(1) << np.uint64(hashed & 63)
        index.buckets[_bucket(index, hashed) + 2] += 1
    for bucket in range(2, len(index.buckets)):
        index.buckets[bucket] += index.buckets[bucket - 1]
    for vertex in range(len(index.entries)):
        prefetch(index.buckets, _bucket(index, hashes[vertex + _AHEAD]) + 1)
        coming = index.buckets[_bucket(index, hashes[vertex + _AHEAD // 2]) + 1]
        prefetch(index.entries, coming * index.entries.shape[1])
        bucket = _bucket(index, hashes[vertex]) + 1
        entry = index.entries[index.buckets[bucket]]
        entry[0], entry[1] = hashes[vertex], vertex
        entry[2], entry[3] = index.offsets[vertex], index.offsets[vertex + 1] - index.offsets[vertex]
        index.buckets[bucket] += 1


@inner
def _sift(index: _Index, text: Codes, passed: Ints) -> int:
    """List the positions, with their hashes, at which some vertex may begin."""
    seed, sieve = index.seed, index.sieve
    word = count = 0
    for end, code in enumerate(text):
        word = ((word << 2) | code) & ((1 << 2 * seed) - 1)
        hashed = _hash(word)
        passed[np.uint64(count), 0], passed[np.uint64(count), 1] = end + 1 - seed, hashed
        bit = sieve[np.uint64((hashed >> 6) & (len(sieve) - 1))] >> np.uint64(hashed & 63)
        count += (bit & np.uint64(1) != 0) & (end + 1 >= seed)
    _prefetch_candidates(index, passed, count)
    return count


@inner
def _prefetch_candidates(index: _Index, passed: Ints, count: int) -> None:
    """Each of the three look-ups needs the one before, so each is started for all candidates in turn."""
    buckets, entries = index.buckets, index.entries
    for candidate in range(count):
        prefetch(buckets, _bucket(index, passed[candidate, 1]))
    for candidate in range(count):
        prefetch(entries, buckets[_bucket(index, passed[candidate, 1])] * entries.shape[1])
    for candidate in range(count):
        bucket = _bucket(index, passed[candidate, 1])
        for entry in range(buckets[bucket], buckets[bucket + 1]):
            for line in range(3):
                prefetch(index.codes, entries[entry, 2] + line * _CACHE_LINE)


@inline
def _same(codes: Codes, one: int, other: int, length: int) -> bool:
    differences = np.uint64(0)
    if length < 8:
        for at in range(length):
            differences |= np.uint64(codes[np.uint64(one + at)] ^ codes[np.uint64(other + at)])
        return differences == 0
    at = length - 8
    while at > 0 and differences == 0:
        differences = eight_bytes(codes, one + at) ^ eight_bytes(codes, other + at)
        at -= 8
    return differences == 0 and eight_bytes(codes, one) == eight_bytes(codes, other)


@kernel
def _mark_redundant(
    index: _Index, first: int, last: int, passed: Ints, duplicate: Flags, contained: Flags
) -> None:
    codes, entries = index.codes, index.entries
    for read in range(first, last):
        start, end = index.offsets[2 * read], index.offsets[2 * read + 1]
        for candidate in range(_sift(index, codes[start:end], passed)):
            at, hashed = start + passed[candidate, 0], passed[candidate, 1]
            bucket = _bucket(index, hashed)
            for entry in range(index.buckets[bucket], index.buckets[bucket + 1]):
                other, length = entries[entry, 1] >> 1, entries[entry, 3]
                if entries[entry, 0] != hashed or length > end - at:
                    continue
                if length < end - start:
                    if not contained[other] and _same(codes, at, entries[entry, 2], length):
                        contained[other] = True
                elif other > read and not duplicate[other] and _same(codes, at, entries[entry, 2], length):
                    duplicate[other] = True


@kernel
def _irreducible_arcs(
    index: _Index, first: int, last: int, min_overlap: int, passed: Ints, arcs: Ints
) -> tuple[int, int]:
    """Overlaps come longest first. One is transitive if its overhang begins with that of a kept one."""
    codes, offsets, entries = index.codes, index.offsets, index.entries
    count = transitive = 0
    for vertex in range(first, last):
        start, end, own_first = offsets[vertex], offsets[vertex + 1], count
        for candidate in range(_sift(index, codes[start:end], passed)):
            overlap, hashed = end - start - passed[candidate, 0], passed[candidate, 1]
            bucket = _bucket(index, hashed)
            for entry in range(index.buckets[bucket], index.buckets[bucket + 1]):
                other_start, length = entries[entry, 2], entries[entry, 3]
                if entries[entry, 0] != hashed or not min_overlap <= overlap < min(length, end - start):
                    continue
                if not _same(codes, end - overlap, other_start, overlap):
                    continue
                implied = False
                for kept in range(own_first, count):
                    hang_start = offsets[arcs[kept, 1]] + arcs[kept, 2]
                    hang = offsets[arcs[kept, 1] + 1] - hang_start
                    if hang < length - overlap and _same(codes, hang_start, other_start + overlap, hang):
                        implied = True
                        break
                transitive += implied
                if not implied and count - own_first < MOST_ARCS:
                    arcs[count, 0], arcs[count, 1], arcs[count, 2] = vertex, entries[entry, 1], overlap
                    count += 1
    return count, transitive
