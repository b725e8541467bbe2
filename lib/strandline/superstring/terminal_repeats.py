"""A linear genome with one sequence at both ends assembles as a ring. Find where that sequence lies."""

import math

import numpy as np

from strandline.arrays import Flags, Floats, Ints

_SURE = 20  # log odds of two copies against one, from the reads of each strand
_LONGEST = 0.25  # of the ring


def find_terminal_repeat(
    length: int, origins: Ints, reverse: Flags, weights: Floats
) -> tuple[int, int] | None:
    """The start and length of the stretch of a ring that has the reads of two copies, if there is one.

    `origins` are where the reads' first bases lie. Forward reads are doubled from the genome's first base
    on, and reverse reads up to its last.
    """
    head, tail = (
        _doubled(np.bincount(origins[strand] % length, weights[strand], length))
        for strand in (~reverse, reverse)
    )
    if head is None or tail is None:
        return None
    size = (tail.stop - head.start) % length
    holds_both = max(len(head), len(tail)) <= size <= _LONGEST * length
    return (head.start % length, size) if holds_both else None


def _doubled(counts: Floats | Ints) -> range | None:
    """The stretch of a ring on which Poisson counts are likeliest to have twice their usual rate."""
    gains = counts * math.log(2) - counts.mean()
    totals = np.append(0, np.cumsum(np.tile(gains, 2)))
    scores = totals - np.minimum.accumulate(totals)
    stop = int(scores.argmax())
    return range(int(totals[: stop + 1].argmin()), stop) if scores[stop] >= _SURE else None
