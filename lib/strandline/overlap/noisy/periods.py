"""Sequences that go round a circle more than once."""

import numpy as np

from strandline.arrays import Codes
from strandline.overlap.noisy.long_reads import LongReads
from strandline.pairwise.chaining import ChainRules
from strandline.pairwise.hits import build_index, find_hits
from strandline.strings.minimizers import find_minimizers
from strandline.strings.packed import Packed

_SMALLEST_CIRCLE = 200
_LEAST_TURNS = 1.5  # fewer may be a linear molecule with terminal repeats
_PERIODIC_SHARE = 0.8
_PIECE_OF_TURN = 0.8
_K, _WINDOW = 15, 10
_RULES = ChainRules(max_shift=_SMALLEST_CIRCLE // 2)  # or a chain could slip by a whole turn


def period_of(codes: Codes) -> int | None:
    """The least shift at which a sequence matches itself nearly throughout, if it is half as long again."""
    alone = Packed.of([codes])
    hits = find_hits(build_index(alone, _K, _WINDOW), alone, _RULES, each_pair_once=True, keep_anchors=False)
    shifts = (hits.target_start - hits.query_start + hits.target_end - hits.query_end) // 2
    periodic = (
        ~hits.reverse
        & (shifts * _LEAST_TURNS <= len(codes))
        & (hits.query_end - hits.query_start >= _PERIODIC_SHARE * (len(codes) - shifts))
    )
    shift = int(shifts[periodic].min()) if periodic.any() else 0
    return shift if shift >= _SMALLEST_CIRCLE else None


def unroll(reads: LongReads) -> tuple[LongReads, int]:
    """Cut concatemers into pieces shorter than one turn, and count them. The pieces close the circle."""
    seeds = find_minimizers(reads.sequences, _K, _WINDOW)
    pieces, concatemers = [], 0
    for read, codes in enumerate(reads.sequences):
        hashes = np.sort(seeds.hashes[seeds.offsets[read] : seeds.offsets[read + 1]])
        repeats_itself = np.count_nonzero(hashes[1:] == hashes[:-1]) >= 3 + len(hashes) // 200
        period = period_of(codes) if repeats_itself else None
        count = int(np.ceil(len(codes) / (_PIECE_OF_TURN * period))) if period else 1
        pieces += [(read, len(codes) * n // count, len(codes) * (n + 1) // count) for n in range(count)]
        concatemers += period is not None
    return (reads.pieces(*np.array(pieces).T) if concatemers else reads), concatemers
