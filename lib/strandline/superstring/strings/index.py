"""The index of prefixes: strings filed under the hash of their first k letters, as k moves by one.

Hashes are polynomials modulo 2**64 that roll in either direction. They only find candidates:
a match is always confirmed letter by letter.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from strandline.arrays import Codes, Ints, Words
from strandline.jit import inner
from strandline.strings.packed import offsets_of

NONE = -1
ZERO: Any = np.int64(0)  # a literal 0 would compile a second copy of each function that it is passed to
BASE = np.uint64(0x9E3779B97F4A7C15)
INVERSE = np.uint64(pow(int(BASE), -1, 2**64))
_SCRAMBLER = np.uint64(0xD6E8FEB86659FD93)
_HALF = np.uint64(32)


class Index(NamedTuple):
    """String i is `letters[offsets[i]:offsets[i + 1]]`. Strings are sorted longest first."""

    letters: Codes  # code points: uint8 if they all fit, else uint32
    offsets: Ints
    powers: Words
    prefixes: Words  # each string's hash at the current k
    suffixes: Words
    buckets: Ints  # int32: the last string filed in each
    earlier: Ints  # int32: the string filed before each in its bucket


def build_index(strings: Sequence[str]) -> Index:
    try:
        letters = np.frombuffer(bytearray("".join(strings), "latin-1"), np.uint8)
    except UnicodeEncodeError:
        letters = np.frombuffer(bytearray("".join(strings), "utf-32-le"), np.uint32)
    count = len(strings)
    powers = np.full(len(strings[0]) + 1, BASE)
    powers[0] = 1
    return Index(
        letters,
        offsets_of([len(string) for string in strings]),
        np.cumprod(powers),
        np.zeros(count, np.uint64),
        np.zeros(count, np.uint64),
        np.empty(4 * count + 1, np.int32),
        np.empty(count, np.int32),
    )


@inner
def word_hash(letters: Codes, start: int, length: int) -> np.uint64:
    value = np.uint64(0)
    for place in range(start + length - 1, start - 1, -1):
        value = value * BASE + np.uint64(letters[place])
    return value


@inner
def shared_length(letters: Codes, one: int, other: int, most: int) -> int:
    """For how many letters the text agrees at two places."""
    length = 0
    while length < most and letters[one + length] == letters[other + length]:
        length += 1
    return length


@inner
def bucket_of(value: np.uint64, size: int) -> Any:
    mixed = (value ^ (value >> _HALF)) * _SCRAMBLER
    return np.int64(((mixed >> _HALF) * np.uint64(size)) >> _HALF)


@inner
def file_prefixes(index: Index, strings: Ints) -> int:
    """File these strings afresh, so that the first comes out first. Returns the number of buckets in use."""
    buckets, earlier, prefixes = index.buckets, index.earlier, index.prefixes
    size = 4 * len(strings) + 1
    for bucket in range(size):
        buckets[bucket] = NONE
    for place in range(len(strings) - 1, -1, -1):
        bucket = bucket_of(prefixes[strings[place]], size)
        earlier[strings[place]] = buckets[bucket]
        buckets[bucket] = strings[place]
    return size


@inner
def sieve(bits: Words, hashes: Words, strings: Ints, other_hashes: Words, others: Ints, passed: Ints) -> int:
    """Put in `passed` the strings whose hash may be one of the others'. Returns how many.

    At most lengths few ends match, and this much fits in the processor's cache where the buckets do not.
    """
    words = len(others) // 4 + 1
    for word in range(words):
        bits[word] = 0
    for other in others:
        bits[bucket_of(other_hashes[other], words)] |= _two_bits(other_hashes[other])
    count = 0
    for string in strings:
        wanted = _two_bits(hashes[string])
        passed[count] = string
        count += bits[bucket_of(hashes[string], words)] & wanted == wanted
    return count


@inner
def _two_bits(value: np.uint64) -> np.uint64:
    mixed, one = value * BASE, np.uint64(1)
    return one << (mixed >> np.uint64(58)) | one << (mixed >> np.uint64(52) & np.uint64(63))


@inner
def shorten(index: Index, tails: Ints, heads: Ints, k: int) -> None:
    """Roll the hashes of the tails' suffixes and the heads' prefixes down from k + 1 letters to k."""
    letters, offsets, prefixes, suffixes = index.letters, index.offsets, index.prefixes, index.suffixes
    for tail in tails:
        suffixes[tail] = (suffixes[tail] - np.uint64(letters[offsets[tail + 1] - k - 1])) * INVERSE
    for head in heads:
        prefixes[head] -= np.uint64(letters[offsets[head] + k]) * index.powers[k]


@inner
def admit(index: Index, admitted: int, k: int) -> int:
    """Hash k + 1 letters at each end of the next strings that are that long. Returns how many now are."""
    offsets = index.offsets
    while admitted < len(offsets) - 1 and offsets[admitted + 1] - offsets[admitted] > k:
        index.prefixes[admitted] = word_hash(index.letters, offsets[admitted], k + 1)
        index.suffixes[admitted] = word_hash(index.letters, offsets[admitted + 1] - k - 1, k + 1)
        admitted += 1
    return admitted
