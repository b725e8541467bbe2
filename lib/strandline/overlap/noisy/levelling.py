"""Levelling the depth: reads are kept wherever the genome still lacks them.

A stretch's depth is the count of its commonest minimizer. Errors spoil more of those in noisier
reads, which therefore stay deeper, as they need to.

Reads are first taken at random, and then the longest are added, since those span repeats. The
longest are also the likeliest chimeras, so only the random ones may vouch for a read.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Floats, Ints
from strandline.jit import inner, kernel
from strandline.overlap.noisy.long_reads import LongReads
from strandline.strings.minimizers import find_minimizers
from strandline.strings.packed import Packed

_K, _WINDOW = 17, 12
_ENOUGH_FAIR, _ENOUGH_LONG = 18, 8  # copies of a stretch's commonest minimizer
_NO_LIMIT = 2**16
_GOLDEN = (5**0.5 - 1) / 2  # its multiples shuffle reads evenly
_SEEDS_A_STRETCH = 40
_JUNK = 2  # a stretch with no minimizer commoner than this gives no reason to keep a read
_SPARE_BASES = 10_000_000  # or as many as are kept, if that is more


@dataclass(frozen=True)
class Levelled:
    """`kept` are weighted by how far their depth was cut. `spare` are a fair sample of the others."""

    kept: LongReads
    is_witness: Flags  # for each kept read: it was taken at random
    spare: LongReads
    solid_shares: Floats  # of each kept read's minimizers, those seen again: high if it is accurate


class _Counts(NamedTuple):
    slots: Ints  # of each minimizer, in the two tables
    offsets: Ints  # of each read's minimizers
    total: Ints
    kept: Ints


def level_depth(reads: LongReads) -> Levelled:
    seeds = find_minimizers(reads.sequences, _K, _WINDOW)
    size = max(2 << len(seeds.hashes).bit_length(), 1 << 22)
    slots = (seeds.hashes & np.uint64(size - 1)).astype(np.int32)
    counts = _Counts(slots, seeds.offsets, np.zeros(size, np.uint16), np.zeros(size, np.uint16))
    del seeds
    everything = np.arange(len(reads))
    _take(everything, counts._replace(kept=counts.total), _NO_LIMIT, np.zeros(len(reads), np.bool_))
    is_witness, is_kept = np.zeros((2, len(reads)), np.bool_)
    _take(_ordered(reads, everything * _GOLDEN % 1), counts, _ENOUGH_FAIR, is_witness)
    counts.kept[:] = 0
    _take(_ordered(reads, -reads.lengths), counts, _ENOUGH_LONG, is_kept)
    _take(everything[is_witness & ~is_kept], counts, _NO_LIMIT, is_kept)
    thinning = np.ones(len(reads))
    _measure_thinning(everything[is_kept], counts, thinning)
    solid_shares = _solid_shares(counts, everything[is_kept])

    others = np.flatnonzero(~is_kept)
    stride = 1 + int(reads.lengths[others].sum()) // max(_SPARE_BASES, int(reads.lengths[is_kept].sum()))
    return Levelled(
        kept=reads.select(is_kept, (thinning * reads.weights)[is_kept]),
        is_witness=is_witness[is_kept],
        spare=reads.select(others[::stride], stride * reads.weights[others[::stride]]),
        solid_shares=solid_shares,
    )


def _solid_shares(counts: _Counts, reads: Ints) -> Floats:
    spans = (counts.slots[counts.offsets[read] : counts.offsets[read + 1]] for read in reads.tolist())
    shares = np.array([np.count_nonzero(counts.kept[slots] > 1) / max(len(slots), 1) for slots in spans])
    crowding = np.count_nonzero(counts.kept) / len(counts.kept)  # the chance that a lone one shares its slot
    return (shares - crowding) / (1 - crowding)


def _ordered(reads: LongReads, keys: Floats | Ints) -> Ints:
    """By key, but with the worst quarter by quality last."""
    scores = np.array([scores[::16].mean() for scores in Packed(reads.qualities, reads.sequences.offsets)])
    return np.lexsort((keys, scores < np.quantile(scores, 0.25) if len(reads) else scores))


@kernel
def _take(order: Ints, counts: _Counts, enough: int, is_taken: Flags) -> None:
    """Count each read in turn as kept, unless every stretch of it is deep enough already."""
    for read in order:
        if enough == _NO_LIMIT or _weakest_stretch(counts, read)[0] < enough:
            is_taken[read] = True
            for seed in range(counts.offsets[read], counts.offsets[read + 1]):
                if counts.kept[counts.slots[seed]] < _NO_LIMIT - 1:
                    counts.kept[counts.slots[seed]] += 1


@kernel
def _measure_thinning(reads: Ints, counts: _Counts, thinning: Floats) -> None:
    for read in reads:
        thinning[read] = _weakest_stretch(counts, read)[1]


@inner
def _weakest_stretch(counts: _Counts, read: int) -> tuple[int, float]:
    """The least kept depth of any stretch, and the least ratio of total to kept depth."""
    first, seeds = counts.offsets[read], counts.offsets[read + 1] - counts.offsets[read]
    stretches = seeds // _SEEDS_A_STRETCH if seeds > _SEEDS_A_STRETCH else 1
    least_depth, least_ratio = _NO_LIMIT, np.inf
    for stretch in range(stretches):
        total = kept = 0
        for seed in range(first + seeds * stretch // stretches, first + seeds * (stretch + 1) // stretches):
            slot = counts.slots[seed]
            if counts.total[slot] > total:
                total, kept = counts.total[slot], counts.kept[slot]
        if total > _JUNK:
            least_depth = kept if kept < least_depth else least_depth
            least_ratio = total / kept if total / kept < least_ratio else least_ratio
    return (least_depth, least_ratio) if least_depth < _NO_LIMIT else (0, 1.0)
