"""`bait:` recruits one molecule's reads from a skim, growing outward from a relative's sequence.

Growth follows depth. The flanks of a nuclear copy are far shallower than the target, and never
become bait; a nuclear repeat is far deeper, and repels reads instead.
"""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from strandline.arrays import Flags, Ints, Words
from strandline.errors import TooLittleData
from strandline.overlap.bait_table import K, Limits, contents, fish, new_table
from strandline.overlap.batch import Batch
from strandline.overlap.kmer_filter import KmerFilter
from strandline.overlap.slices import select
from strandline.strings.encoding import UNKNOWN
from strandline.strings.kmers import NO_KMER, kmer_hashes
from strandline.strings.packed import Packed

_log = logging.getLogger(__name__)

MOST_BAIT = 20_000_000  # bases
_MOST_ROUNDS = 30
_LEAST_CAPACITY = 1_000_000  # k-mers
_DEPTH_QUANTILE = 0.9  # of the seeds seen, many of which only a sequencing error has matched
_PROMOTION, _FIRM, _CEILING = 0.08, 0.25, 6  # times the target's depth
_SHORT_REACH, _LONG_REACH = 10, 500
_LEAST_COVERED = 30  # bases of a short read or pair
_LEAST_LONG_SHARE = 0.5


@dataclass(frozen=True)
class Bait:
    target: KmerFilter
    repeats: KmerFilter
    figures: dict[str, Any]

    def keeps(self, batch: Batch) -> Flags:
        """Long reads mostly of the target; short ones, or pairs, that touch it more than any repeat."""
        if batch.is_long:
            return self.target.covered(batch.reads, _LONG_REACH) > _LEAST_LONG_SHARE * batch.reads.lengths
        covered = self.target.covered(batch.reads, _SHORT_REACH)
        touches = covered >= _LEAST_COVERED
        if self.figures["repeat_kmers"]:
            repeated = self.repeats.covered(select(batch.reads, touches), _SHORT_REACH)
            touches[touches] = covered[touches] > repeated
        return np.repeat(touches.reshape(-1, batch.mates).any(axis=1), batch.mates)


def grow_bait(relative: Packed, open_batches: Callable[[], Iterable[Batch]]) -> Bait:
    """Each round reads the sample again, so that nothing of it need be kept."""
    seeds = np.unique(kmer_hashes(np.insert(relative.codes, relative.offsets[1:], UNKNOWN), K))
    seeds = seeds[seeds != NO_KMER]
    capacity = max(_LEAST_CAPACITY, 3 * len(seeds))

    def one_round(hashes: Words, counts: Ints, limits: Limits) -> tuple[Words, Ints]:
        table = new_table(hashes, counts, capacity)
        for batch in open_batches():
            fish(table, batch.reads, batch.mates, limits)
        return contents(table, limits)

    hashes, counts = one_round(seeds, np.zeros(len(seeds), np.int64), Limits(0, 2**62))
    if not len(hashes):
        raise TooLittleData(
            "no read matches the bait. Give a closer relative, or sequence the sample more deeply"
        )
    depth = int(np.quantile(counts, _DEPTH_QUANTILE))
    limits = Limits(max(2, round(_PROMOTION * depth)), _CEILING * depth)
    _log.info("bait: %d of its %d k-mers seen, at a depth of about %d", len(hashes), len(seeds), depth)

    rounds, most_firm, repeats, is_growing = 1, 0, 0, True
    while is_growing and rounds < _MOST_ROUNDS:
        hashes, counts = one_round(hashes, counts * (counts > limits.ceiling), limits)
        earlier_repeats, repeats = repeats, int(np.count_nonzero(counts > limits.ceiling))
        firm = int(np.count_nonzero(counts >= _FIRM * depth)) - repeats
        # K-mers are counted only from when they enter, so a new repeat needs another round to show whole.
        is_growing = firm > most_firm + K or repeats > earlier_repeats + K
        rounds, most_firm = rounds + 1, max(firm, most_firm)
        _log.info("bait: round %d ends with %d firm k-mers and %d of repeats", rounds, firm, repeats)
    settled = not is_growing and len(hashes) < capacity
    if not settled:
        _log.warning("bait: growth was stopped at its limit; the target may not stand out by its depth")
    figures = {
        "rounds": rounds,
        "settled": settled,
        "kmer_depth": depth,
        "kmers": firm,
        "repeat_kmers": repeats,
    }
    is_repeat = counts > limits.ceiling
    return Bait(_filter_of(hashes[~is_repeat]), _filter_of(hashes[is_repeat]), figures)


def _filter_of(hashes: Words) -> KmerFilter:
    roomy = KmerFilter.with_room(4 * len(hashes), K)
    roomy.add(hashes)
    return roomy
