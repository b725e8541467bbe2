"""Levelling the depth: the best reads are kept wherever the genome still lacks them.

A stretch's depth is the count of its commonest minimizer. Errors spoil more of those in noisier
reads, which therefore stay deeper, as they need to.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.jit import inner, kernel
from strandline.overlap.noisy.long_reads import LongReads
from strandline.strings.minimizers import find_minimizers
from strandline.strings.packed import Packed

_K, _WINDOW = 17, 12
_ENOUGH = 24  # copies of a stretch's commonest minimizer
_SEEDS_A_STRETCH = 40
_JUNK = 2  # a stretch with no minimizer commoner than this gives no reason to keep a read
_SPARE_BASES = 10_000_000


@dataclass(frozen=True)
class Levelled:
    """`kept` are weighted by how far their depth was cut. `spare` are a fair sample of the others."""

    kept: LongReads
    spare: LongReads
    solid_share: float  # of the kept reads' minimizers, those seen again: high if reads are accurate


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
    thinning = np.zeros(len(reads))
    _choose(_best_first(reads), counts, thinning)
    is_kept = thinning > 0
    seen = counts.kept[slots[np.repeat(is_kept, np.diff(counts.offsets))]]

    others = np.flatnonzero(~is_kept)
    stride = 1 + int(reads.lengths[others].sum()) // _SPARE_BASES
    return Levelled(
        kept=reads.select(is_kept, (thinning * reads.weights)[is_kept]),
        spare=reads.select(others[::stride], stride * reads.weights[others[::stride]]),
        solid_share=float(np.count_nonzero(seen > 1) / max(len(seen), 1)),
    )


def _best_first(reads: LongReads) -> Ints:
    """Longest first, since those span repeats; but the worst quarter by quality go last."""
    scores = np.array([scores[::16].mean() for scores in Packed(reads.qualities, reads.sequences.offsets)])
    is_poor = scores < np.quantile(scores, 0.25) if len(reads) else scores
    return np.lexsort((-reads.lengths, is_poor))


@kernel
def _choose(order: Ints, counts: _Counts, thinning: Floats) -> None:
    """Set `thinning` for each read kept: how many there were at its place for each one kept."""
    for read in order:
        _count(counts, read, counts.total)
    for read in order:
        if _weakest_stretch(counts, read)[0] < _ENOUGH:
            _count(counts, read, counts.kept)
            thinning[read] = 1.0
    for read in order:
        if thinning[read]:
            thinning[read] = _weakest_stretch(counts, read)[1]


@inner
def _count(counts: _Counts, read: int, table: Ints) -> None:
    for seed in range(counts.offsets[read], counts.offsets[read + 1]):
        if table[counts.slots[seed]] < 2**16 - 1:
            table[counts.slots[seed]] += 1


@inner
def _weakest_stretch(counts: _Counts, read: int) -> tuple[int, float]:
    """The least kept depth of any stretch, and the least ratio of total to kept depth."""
    first, seeds = counts.offsets[read], counts.offsets[read + 1] - counts.offsets[read]
    stretches = seeds // _SEEDS_A_STRETCH if seeds > _SEEDS_A_STRETCH else 1
    least_depth, least_ratio = 2**16, np.inf
    for stretch in range(stretches):
        total = kept = 0
        for seed in range(first + seeds * stretch // stretches, first + seeds * (stretch + 1) // stretches):
            slot = counts.slots[seed]
            if counts.total[slot] > total:
                total, kept = counts.total[slot], counts.kept[slot]
        if total > _JUNK:
            least_depth = kept if kept < least_depth else least_depth
            least_ratio = total / kept if total / kept < least_ratio else least_ratio
    return (least_depth, least_ratio) if least_depth < 2**16 else (0, 1.0)
