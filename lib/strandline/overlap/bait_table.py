"""The k-mers that serve as bait, counted and extended as reads stream past. Its size is fixed."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Ints, Words
from strandline.jit import inner, kernel
from strandline.overlap.kmer_filter import KmerFilter, holds, insert
from strandline.strings.kmers import NO_KMER, kmer_hashes
from strandline.strings.packed import Packed

K = 21

_LEAST_LEAD = 3  # bait k-mers that recruit a read or pair
_LEAST_CAUGHT_SHARE = 0.25
_REPULSION = 2  # bait k-mers that one k-mer of a repeat cancels
_CANDIDATE_SLOTS = 1 << 24
_MOST_SIGHTINGS = 2**16 - 1


class Limits(NamedTuple):
    promotion: int  # sightings in recruited reads that make a k-mer bait; 0 for no growth
    ceiling: int  # count past which a k-mer marks a repeat


class BaitTable(NamedTuple):
    hashes: Words  # open addressing; NO_KMER is an empty slot
    counts: Ints
    caught: Ints  # the part of each count that is from recruited reads
    sieve: Words  # a Bloom filter of `hashes`, small enough to stay in the cache
    candidates: Ints  # sightings of other k-mers, by hash
    room: Ints  # one number: how many more k-mers may enter


def new_table(hashes: Words, counts: Ints, capacity: int) -> BaitTable:
    slots = 2 << capacity.bit_length()
    table = BaitTable(
        np.full(slots, NO_KMER),
        np.zeros(slots, np.int64),
        np.zeros(slots, np.int64),
        KmerFilter.with_room(min(capacity, 4 * len(hashes)), K).words,
        np.zeros(max(_CANDIDATE_SLOTS, 2 * slots), np.uint16),
        np.array([capacity]),
    )
    _enter_all(table, hashes, counts)
    return table


def contents(table: BaitTable, limits: Limits) -> tuple[Words, Ints]:
    """The k-mers that have earned their place, and their counts. A repeat's variants have not."""
    is_earned = (table.caught >= limits.promotion) & (table.caught >= _LEAST_CAUGHT_SHARE * table.counts)
    stays = is_earned | (table.counts > limits.ceiling) if limits.promotion else table.counts > 0
    return table.hashes[stays], table.counts[stays]


def fish(table: BaitTable, reads: Packed, mates: int, limits: Limits) -> None:
    """Count the bait's k-mers. Others seen often enough in the reads that it catches are bait at once."""
    _fish(table, kmer_hashes(reads.codes, K), reads.offsets, mates, limits)


@inner
def _slot_of(table: BaitTable, value: np.uint64) -> np.int64:
    slot = np.int64(value >> np.uint64(1)) & (len(table.hashes) - 1)
    while table.hashes[slot] != value and table.hashes[slot] != NO_KMER:
        slot = (slot + 1) & (len(table.hashes) - 1)
    return slot


@inner
def _enter(table: BaitTable, value: np.uint64, count: int) -> None:
    slot = _slot_of(table, value)
    table.hashes[slot], table.counts[slot], table.caught[slot] = value, count, count
    table.room[0] -= 1
    insert(table.sieve, value)


@kernel
def _enter_all(table: BaitTable, hashes: Words, counts: Ints) -> None:
    for index in range(len(hashes)):
        _enter(table, hashes[index], counts[index])


@kernel
def _fish(table: BaitTable, hashes: Words, offsets: Ints, mates: int, limits: Limits) -> None:
    sieve = table.sieve
    for first in range(0, len(offsets) - 1, mates):
        lead = 0  # of bait k-mers over those of repeats
        for read in range(first, first + mates):
            for at in range(offsets[read], offsets[read + 1] - K + 1):
                if holds(sieve, hashes[at]):
                    slot = _slot_of(table, hashes[at])
                    if table.hashes[slot] != NO_KMER:
                        table.counts[slot] += 1
                        lead += 1 if table.counts[slot] <= limits.ceiling else -_REPULSION
        if limits.promotion and lead >= _LEAST_LEAD:
            for read in range(first, first + mates):
                for at in range(offsets[read], offsets[read + 1] - K + 1):
                    if hashes[at] != NO_KMER:
                        _sight(table, hashes[at], limits.promotion)


@inner
def _sight(table: BaitTable, value: np.uint64, promotion: int) -> None:
    slot = _slot_of(table, value)
    if table.hashes[slot] == value:
        table.caught[slot] += 1
    else:
        cell = value >> np.uint64(24) & np.uint64(len(table.candidates) - 1)
        table.candidates[cell] += 1
        if table.candidates[cell] >= promotion or table.candidates[cell] == _MOST_SIGHTINGS:
            table.candidates[cell] = 0
            if table.room[0] > 0:
                _enter(table, value, promotion)
