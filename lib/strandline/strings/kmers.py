"""K-mers as 64-bit words, two bits a base with the first base highest, and their hash."""

import numpy as np

from strandline.arrays import Codes, Flags, Words
from strandline.jit import inner, kernel
from strandline.strings.encoding import UNKNOWN

LONGEST_K = 31
NO_KMER = np.uint64(2**64 - 1)  # stands for a window that holds an unknown base


def canonical_kmers(codes: Codes, k: int) -> tuple[Words, Flags]:
    """For each window, the smaller of its word and its other strand's, and whether that was the latter."""
    if not 1 <= k <= LONGEST_K:
        raise ValueError(f"k must be between 1 and {LONGEST_K}, not {k}")
    windows = max(len(codes) - k + 1, 0)
    words, flipped = np.empty(windows, np.uint64), np.empty(windows, np.bool_)
    _fill_canonical(np.ascontiguousarray(codes), k, words, flipped)
    return words, flipped


def kmer_hashes(codes: Codes, k: int) -> Words:
    """The hash of each window's canonical k-mer. NO_KMER stays what it is."""
    words, _ = canonical_kmers(codes, k)
    _hash_in_place(words)
    return words


@inner
def mix(word: np.uint64) -> np.uint64:
    """A one-to-one scrambling of 64 bits (SplitMix64's), so equal hashes mean equal k-mers."""
    word += np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inner
def roll(forward: np.uint64, backward: np.uint64, code: int, k: int) -> tuple[np.uint64, np.uint64]:
    """The words of a k-mer and of its other strand, moved on by one base."""
    base = np.uint64(code & 3)
    mask = (np.uint64(1) << np.uint64(2 * k)) - np.uint64(1)
    return (
        ((forward << np.uint64(2)) | base) & mask,
        (backward >> np.uint64(2)) | ((np.uint64(3) - base) << np.uint64(2 * k - 2)),
    )


@kernel
def _fill_canonical(codes: Codes, k: int, words: Words, flipped: Flags) -> None:
    forward = backward = np.uint64(0)
    known = 0
    for end in range(len(codes)):
        forward, backward = roll(forward, backward, codes[end], k)
        known = known + 1 if codes[end] < UNKNOWN else 0
        if end >= k - 1:
            smaller = backward if backward < forward else forward
            words[end - k + 1] = smaller if known >= k else NO_KMER
            flipped[end - k + 1] = backward < forward


@kernel
def _hash_in_place(words: Words) -> None:
    for index in range(len(words)):
        if words[index] != NO_KMER:
            words[index] = mix(words[index])
