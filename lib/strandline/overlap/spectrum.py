"""How often each k-mer occurs in the reads, on either strand: an open-addressed table of words."""

from functools import partial
from itertools import pairwise

import numpy as np

from strandline.arrays import Codes, Ints, Words
from strandline.jit import in_threads, inner, kernel, tasks
from strandline.memory import prefetch
from strandline.overlap.trimming import LETTER
from strandline.strings.encoding import UNKNOWN
from strandline.strings.kmers import mix, roll
from strandline.strings.packed import Packed

K = 23

# A slot holds a k-mer above its count. The table is cut into shelves, which threads fill apart.
_COUNT_BITS = np.uint64(64 - 2 * K)
_HIGHEST_COUNT = np.uint64((1 << (64 - 2 * K)) - 1)
_SHELVES = 64
_SLOTS_A_KMER = 1.6


def count_kmers(reads: Packed, weights: Ints | None = None, threads: int = 1) -> Words:
    """The table. With `weights`, read i counts `weights[i]` times."""
    times = np.ones(len(reads), np.int64) if weights is None else weights
    slots = int(_kmers_a_shelf(reads, times, threads) * _SLOTS_A_KMER) + 64
    bounds = np.linspace(0, _SHELVES, min(threads, _SHELVES) + 1).astype(int).tolist()
    while True:
        table = np.zeros((_SHELVES, slots), np.uint64)
        if all(in_threads(partial(_fill_shelves, reads, times, table), pairwise(bounds), threads)):
            return table
        slots *= 2


def _kmers_a_shelf(reads: Packed, times: Ints, threads: int) -> int:
    """One shelf, with room for the worst, tells how many distinct k-mers the others will get."""

    def on_first_shelf(task: tuple[int, int]) -> Words:
        first, last = task
        part = Packed(reads.codes, reads.offsets[first : last + 1])
        trial = np.zeros((1, 2 * (part.offsets[-1] - part.offsets[0]) // _SHELVES + 1024), np.uint64)
        _fill_shelves(part, times[first:last], trial, (0, 1))
        return trial[trial > 0] >> _COUNT_BITS

    seen = np.concatenate([np.zeros(1, np.uint64), *in_threads(on_first_shelf, tasks(len(reads)), threads)])
    return int(np.count_nonzero(np.diff(np.sort(seen))))


def _fill_shelves(reads: Packed, times: Ints, table: Words, shelves: tuple[int, int]) -> bool:
    waiting = np.empty(reads.longest + 1, np.uint64)
    return _fill(reads.codes, reads.offsets, times, *shelves, waiting, table)


def counts_along(table: Words, codes: Codes) -> Ints:
    """The count of the k-mer that starts at each position of one text. The last K - 1 get 0."""
    counts = np.zeros(len(codes), np.int64)
    look_up_all(table, codes, counts)
    return counts


@inner
def _shelf_and_slot(word: np.uint64, slots: int) -> tuple[int, int]:
    hashed = mix(word)
    slot = ((hashed >> np.uint64(32)) * np.uint64(slots)) >> np.uint64(32)
    return int(np.int64(hashed & np.uint64(_SHELVES - 1))), int(np.int64(slot))


@inner
def _prefetch_slot(table: Words, word: np.uint64) -> None:
    shelf, slot = _shelf_and_slot(word, table.shape[1])
    prefetch(table, shelf * table.shape[1] + slot)


@kernel
def _fill(
    codes: Codes, offsets: Ints, times: Ints, first: int, last: int, waiting: Words, table: Words
) -> bool:
    """Count the k-mers of shelves `first` up to `last`. False if one of them ran full."""
    slots = table.shape[1]
    for read in range(len(times)):
        forward = backward = np.uint64(0)
        known = found = 0
        for code in codes[offsets[read] : offsets[read + 1]]:
            forward, backward = roll(forward, backward, code, K)
            known = known + 1 if code & LETTER < UNKNOWN else 0
            waiting[found] = min(forward, backward)
            shelf, _ = _shelf_and_slot(waiting[found], slots)
            found += (known >= K) & (first <= shelf) & (shelf < last)
        for word in waiting[:found]:
            _prefetch_slot(table, word)
        for word in waiting[:found]:
            shelf, slot = _shelf_and_slot(word, slots)
            probes = 0
            while table[shelf, slot] and table[shelf, slot] >> _COUNT_BITS != word:
                slot, probes = slot + 1 if slot + 1 < slots else 0, probes + 1
                if probes > slots // 2:
                    return False
            count = (table[shelf, slot] & _HIGHEST_COUNT) + np.uint64(times[read])
            table[shelf, slot] = (word << _COUNT_BITS) | min(count, _HIGHEST_COUNT)
    return True


@inner
def count_of(table: Words, forward: np.uint64, backward: np.uint64) -> int:
    word, slots = min(forward, backward), table.shape[1]
    shelf, slot = _shelf_and_slot(word, slots)
    for _ in range(slots):
        entry = table[shelf, slot]
        if entry == 0 or entry >> _COUNT_BITS == word:
            return int(np.int64(entry & _HIGHEST_COUNT))
        slot = slot + 1 if slot + 1 < slots else 0
    return 0


@kernel
def look_up_all(table: Words, codes: Codes, counts: Ints) -> None:
    """`counts` holds each k-mer, or -1, while its slot is being fetched."""
    forward = backward = np.uint64(0)
    known = 0
    for end in range(len(codes)):
        forward, backward = roll(forward, backward, codes[end], K)
        known = known + 1 if codes[end] & LETTER < UNKNOWN else 0
        if end >= K - 1:
            counts[end - K + 1] = np.int64(min(forward, backward)) if known >= K else -1
            _prefetch_slot(table, min(forward, backward))
    for start in range(len(codes) - K + 1):
        word = np.uint64(counts[start])
        counts[start] = count_of(table, word, word) if counts[start] >= 0 else 0
