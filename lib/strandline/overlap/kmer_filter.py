"""A Bloom filter of k-mer hashes, and how much of each read its k-mers cover."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from strandline.arrays import Flags, Ints, Words
from strandline.jit import inner, kernel
from strandline.strings.kmers import NO_KMER, kmer_hashes
from strandline.strings.packed import Packed

_KMERS_A_WORD = 3  # about one false answer in 400
_FEWEST_WORDS = 1 << 16


@dataclass(frozen=True)
class KmerFilter:
    """Holds one k-mer in `sampling`, a power of two, chosen by hash so that all sequences agree."""

    words: Words
    k: int
    sampling: int

    @classmethod
    def with_room(cls, kmers: int, k: int, sampling: int = 1) -> Self:
        return cls(np.zeros(max(kmers // sampling // _KMERS_A_WORD, _FEWEST_WORDS), np.uint64), k, sampling)

    def add(self, hashes: Words) -> None:
        _add_all(self.words, hashes, self.sampling)

    def covered(self, reads: Packed, reach: int) -> Ints:
        """For each read, the bases in runs of held k-mers that start at most `reach` apart."""
        hashes = kmer_hashes(reads.codes, self.k)
        is_held = np.empty(len(hashes), np.bool_)
        _test_all(self.words, hashes, self.sampling, is_held)
        places = np.flatnonzero(is_held)
        owners = np.searchsorted(reads.offsets, places, side="right") - 1
        inside = places + self.k <= reads.offsets[owners + 1]
        places, owners = places[inside], owners[inside]
        steps = np.diff(places)
        linked = (steps <= reach) & (owners[1:] == owners[:-1])
        opens_run = np.diff(linked.astype(np.int8), prepend=0) > 0
        return np.bincount(owners[1:], steps * linked + self.k * opens_run, len(reads)).astype(np.int64)


@inner
def insert(words: Words, value: np.uint64) -> None:
    words[_word_of(words, value)] |= _bits_of(value)


@inner
def holds(words: Words, value: np.uint64) -> bool:
    return value != NO_KMER and words[_word_of(words, value)] & _bits_of(value) == _bits_of(value)


@inner
def _word_of(words: Words, value: np.uint64) -> np.uint64:
    return (value >> np.uint64(32)) * np.uint64(len(words)) >> np.uint64(32)


@inner
def _bits_of(value: np.uint64) -> np.uint64:
    """Four bits of one word, so that a look-up costs one cache miss. The lowest byte is left for sampling."""
    bits = np.uint64(0)
    for shift in range(8, 32, 6):
        bits |= np.uint64(1) << (value >> np.uint64(shift) & np.uint64(63))
    return bits


@kernel
def _add_all(words: Words, hashes: Words, sampling: int) -> None:
    for value in hashes:
        if not value & np.uint64(sampling - 1):
            insert(words, value)


@kernel
def _test_all(words: Words, hashes: Words, sampling: int, is_held: Flags) -> None:
    for index in range(len(hashes)):
        is_held[index] = not hashes[index] & np.uint64(sampling - 1) and holds(words, hashes[index])
