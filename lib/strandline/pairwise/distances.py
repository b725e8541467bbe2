"""Distances between sequences that need no alignment to be kept."""

from collections.abc import Sequence
from functools import cache

import edlib
import numpy as np

from strandline.arrays import Codes, Ints
from strandline.pairwise.scoring import Alphabet


def edit_distance(first: str, second: str, alphabet: Alphabet) -> int:
    """The fewest substitutions, insertions and deletions. Ambiguous letters match what they may stand for."""
    if not first or not second:
        return len(first) + len(second)
    return edlib.align(first, second, additionalEqualities=_equal_letters(alphabet))["editDistance"]


@cache
def _equal_letters(alphabet: Alphabet) -> list[tuple[str, str]]:
    pairs = np.argwhere(np.triu(alphabet.compatible, 1))
    return [(alphabet.letters[a], alphabet.letters[b]) for a, b in pairs]


def qgram_distances(sequences: Sequence[Codes], q: int, alphabet: Alphabet) -> Ints:
    """For each pair, the summed differences between their counts of each word of q plain letters.

    One edit changes at most 2q counts, so this is at most 2q times the edit distance.
    """
    windows = (window_words(sequence, q, len(alphabet.plain)) for sequence in sequences)
    words = [found[found >= 0] for found in windows]
    vocabulary = np.unique(np.concatenate([np.unique(found) for found in words]))
    counts = np.zeros((len(words), len(vocabulary)), np.int32)
    for row, found in zip(counts, words):
        row[:] = np.bincount(np.searchsorted(vocabulary, found), minlength=len(vocabulary))
    distances = np.zeros((len(words), len(words)), np.int64)
    for index, row in enumerate(counts):
        distances[index, :index] = np.abs(counts[:index] - row).sum(axis=1)
    return distances + distances.T


def window_words(sequence: Codes, q: int, letters: int) -> Ints:
    """Each window of q codes as a number, or as -1 if one of them is not below `letters`."""
    count = max(0, len(sequence) - q + 1)
    words, plain = np.zeros(count, np.int64), np.ones(count, bool)
    for offset in range(q):
        column = sequence[offset : offset + count]
        words *= letters
        words += column
        plain &= column < letters
    return np.where(plain, words, -1)
