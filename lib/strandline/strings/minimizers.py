"""Minimizers: of each run of `window` consecutive k-mers, the one with the least hash.

Two sequences that share `window + k - 1` bases, on either strand, share a minimizer.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints, Words
from strandline.jit import allocates, inner, kernel
from strandline.strings.encoding import UNKNOWN
from strandline.strings.kmers import LONGEST_K, NO_KMER, mix, roll
from strandline.strings.packed import Packed

_RING = 256  # recent hashes kept; a power of two, and the widest window


class Minimizers(NamedTuple):
    """Those of sequence i are `offsets[i]:offsets[i + 1]`, from left to right."""

    hashes: Words  # mixed once more, since least hashes crowd towards zero
    positions: Ints  # int32: where the k-mer starts in its sequence
    flipped: Flags  # the canonical k-mer is the other strand's
    offsets: Ints


def find_minimizers(sequences: Packed, k: int, window: int) -> Minimizers:
    """Ties go to the rightmost. K-mers that hold N, or equal their other strand, are never chosen."""
    if not (1 <= k <= LONGEST_K and 1 <= window <= _RING):
        raise ValueError(f"k must be 1 to {LONGEST_K} and the window 1 to {_RING}, not {k} and {window}")
    bases = int(sequences.offsets[-1] - sequences.offsets[0])
    room = min(bases, 3 * bases // (window + 1) + len(sequences))
    while True:
        found = Minimizers(
            np.empty(room + 1, np.uint64),
            np.empty(room + 1, np.int32),
            np.empty(room + 1, np.bool_),
            np.zeros(len(sequences) + 1, np.int64),
        )
        count = _scan(sequences.codes, sequences.offsets, k, window, found)
        if count <= room:
            return Minimizers(
                found.hashes[:count], found.positions[:count], found.flipped[:count], found.offsets
            )
        room = count  # low-complexity sequence has more than the usual 2 / (window + 1)


@kernel
@allocates
def _scan(codes: Codes, offsets: Ints, k: int, window: int, found: Minimizers) -> int:
    """Fill `found` as far as it has room, and return how many minimizers there are."""
    hashes, flips = np.empty(_RING, np.uint64), np.empty(_RING, np.bool_)
    last_slot = len(found.hashes) - 1
    count = 0
    for index in range(len(offsets) - 1):
        sequence = codes[offsets[index] : offsets[index + 1]]
        forward = backward = np.uint64(0)
        least, least_at, written_at, known = NO_KMER, -1, -1, 0
        for end in range(len(sequence)):
            forward, backward = roll(forward, backward, sequence[end], k)
            known = known + 1 if sequence[end] < UNKNOWN else 0
            start = end - k + 1
            value = mix(backward if backward < forward else forward)
            if known < k or forward == backward:
                value = NO_KMER
            hashes[start & (_RING - 1)], flips[start & (_RING - 1)] = value, backward < forward
            if value <= least:
                least, least_at = value, start
            elif least_at <= start - window:
                least, least_at = _least_of(hashes, start - window + 1, start + 1)
            window_is_full = start >= window - 1 or end == len(sequence) - 1
            if least_at != written_at and window_is_full and least != NO_KMER:
                slot = count if count < last_slot else last_slot
                found.hashes[slot], found.positions[slot] = mix(least), least_at
                found.flipped[slot] = flips[least_at & (_RING - 1)]
                written_at = least_at
                count += 1
        found.offsets[index + 1] = count
    return count


@inner
def _least_of(ring: Words, start: int, stop: int) -> tuple[np.uint64, int]:
    least, least_at = NO_KMER, start
    for position in range(start, stop):
        value = ring[position & (_RING - 1)]
        least_at = position if value <= least else least_at
        least = value if value <= least else least
    return least, least_at
