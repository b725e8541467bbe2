"""Words of plain letters as numbers, in any alphabet."""

import math

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.jit import kernel

SCRAMBLER = 0x2545F4914F6CDD1D  # the high bits of a word times this odd number serve as its hash
_SURPRISE = 32


def word_size(length: int, letters: int) -> int:
    """So long that a word has a chance match in a sequence of this length only now and then."""
    return math.ceil(math.log(_SURPRISE * max(length, 1), letters))


def word_at_each(codes: Codes, letters: int, size: int) -> Ints:
    """The word that starts at each position, or -1 if it holds a code from `letters` up."""
    words = np.empty(max(len(codes) - size + 1, 0), np.int64)
    _roll(codes, letters, size, letters ** (size - 1), words)
    return words


def words_of(codes: Codes, letters: int, size: int) -> Ints:
    words = word_at_each(codes, letters, size)
    return words[words >= 0]


def distinct(words: Ints) -> Ints:
    """Sorted, and several times faster than np.unique, which hashes."""
    words = np.sort(words)
    return words[np.append(True, words[1:] != words[:-1])[: len(words)]]


@kernel
def _roll(codes: Codes, letters: int, size: int, leading: int, words: Ints) -> None:
    word = run = 0
    for end in range(len(codes)):
        if run >= size:
            word -= leading * codes[end - size]
        word, run = (word * letters + codes[end], run + 1) if codes[end] < letters else (0, 0)
        if end + 1 >= size:
            words[end + 1 - size] = word if run >= size else -1
