"""Edit distance when an upper bound is known: Myers' bit vectors, in the band that the bound allows.

The rows are cut into words of 64. At each tick, every word is one column behind the word above it,
so that the words of a tick do not depend on each other and the loop over them vectorises.
"""

import numpy as np

from strandline.arrays import Codes, Words
from strandline.jit import inner, kernel
from strandline.pairwise.scoring import Alphabet

_BITS = 64
_ONE, _TOP = np.uint64(1), np.uint64(_BITS - 1)


def match_bits(codes: Codes, alphabet: Alphabet) -> Words:
    """Letters x words: the positions of the sequence that each letter matches."""
    matches = np.pad(alphabet.compatible.take(codes, axis=1), ((0, 0), (0, -len(codes) % _BITS)))
    return np.packbits(matches, axis=1, bitorder="little").view("<u8")


def bounded_distance(bits: Words, length: int, second: Codes, at_most: int) -> int:
    """The distance between the sequence of `bits` and `second`, which must not be above `at_most`."""
    if not length or not len(second):
        return length + len(second)
    excess = len(second) - length
    detour = (at_most - abs(excess)) // 2
    # Whether each cell is one more, or one less, than the cell above it; and than the one to its left.
    down, across = np.zeros((3, bits.shape[1]), np.uint64), np.zeros((2, len(second)), np.uint64)
    down[0], across[0] = ~down[0], 1
    _sweep(bits, second[::-1].copy(), detour + max(-excess, 0), detour + max(excess, 0), down, across)
    down[:, -1] <<= np.uint64(-length % _BITS)
    rises, falls, _ = np.bitwise_count(down).sum(axis=1).tolist()
    return len(second) + rises - falls


@kernel
def _sweep(bits: Words, backwards: Codes, below: int, above: int, down: Words, across: Words) -> None:
    """Covers the cells from `below` diagonals under the main one to `above` over it."""
    words, columns = bits.shape[1], len(backwards)
    for tick in range(columns + words - 1):
        low = max(0, tick - columns + 1, (tick - above + 1) // (_BITS + 1))
        end = min(words, tick + 1, (tick + below) // (_BITS + 1) + 1)
        at = columns - 1 - tick
        letters, matches = backwards[at + low : at + end], down[2][low:end]
        for word in range(np.uint64(len(matches))):
            matches[word] = bits[letters[word], np.uint64(low) + word]
        _tick(matches, down[0][low:end], down[1][low:end], across[0][at + low :], across[1][at + low :])


@inner
def _tick(matches: Words, rises: Words, falls: Words, carried_rises: Words, carried_falls: Words) -> None:
    for word in range(len(matches)):
        rise, fall, rise_in, fall_in = rises[word], falls[word], carried_rises[word], carried_falls[word]
        free = matches[word] | fall_in
        level = (((free & rise) + rise) ^ rise) | free
        rise_across, fall_across = fall | ~(level | rise), rise & level
        carried_rises[word], carried_falls[word] = rise_across >> _TOP, fall_across >> _TOP
        rise_across, fall_across = rise_across << _ONE | rise_in, fall_across << _ONE | fall_in
        rises[word] = fall_across | ~(matches[word] | fall | rise_across)
        falls[word] = rise_across & (matches[word] | fall)
