"""Repeats, as the reads show them: places where many overlaps stop although both reads go on."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.overlap.noisy.overlaps import Overlaps

_LEAST_READS = 3
_LEAST_SHARE = 0.25  # of the reads that go straight on; a rarer branch is a variant or an artefact


class Forks(NamedTuple):
    """A row for each read that parts from a vertex's read and shares the rest of it, to its end.

    Vertex 2i is read i and 2i + 1 its reverse complement.
    """

    vertex: Ints
    other: Ints  # a read
    shared: Ints  # length of the vertex's tail that lies in the repeat
    outnumbered: Ints  # 1 if the vertex's own branch is a rare one


class _Side(NamedTuple):
    """A read's overlaps, along one of its strands."""

    starts: Ints
    ends: Ints
    left_hangs: Ints
    right_hangs: Ints


class _Fork(NamedTuple):
    position: int
    reach: int  # how far its overlaps run
    others: Ints
    outnumbered: bool
    closes: bool  # its farthest overlaps stop short too, so the repeat ends inside the read


def find_forks(overlaps: Overlaps, lengths: Ints, weights: Floats, reads: Ints, hang: int) -> Forks:
    """The repeats that these reads enter and do not leave."""
    rows = []
    by_read = overlaps.select(overlaps.read != overlaps.other).by_read(len(lengths))
    for read in reads.tolist():
        own, length = by_read[read], int(lengths[read])
        left, right = own.hangs(lengths)
        sides = (
            _Side(own.start, own.end, left, right),
            _Side(length - own.end, length - own.start, right, left),
        )
        forks = [_forks_from_left(own.other, weights, side, hang) for side in sides]
        for strand in (0, 1):
            last_exit = length - min((fork.position for fork in forks[1 - strand]), default=length)
            for fork in forks[strand]:
                if fork.reach > last_exit + hang and not fork.closes:
                    shared = length - fork.position
                    rows += [(2 * read + strand, other, shared, fork.outnumbered) for other in fork.others]
    return Forks(*np.array(rows, np.int64).reshape(-1, 4).T.copy())


def _forks_from_left(others: Ints, weights: Floats, side: _Side, hang: int) -> list[_Fork]:
    starts, ends = side.starts, side.ends
    clipped = np.flatnonzero(side.left_hangs > hang)
    if len(clipped) < _LEAST_READS:
        return []
    clipped = clipped[np.argsort(starts[clipped], kind="stable")]
    forks = []
    for cluster in np.split(clipped, np.flatnonzero(np.diff(starts[clipped]) > hang // 2) + 1):
        position = int(starts[cluster[0]])
        straight = weights[others[(starts < position - hang) & (ends > position + hang // 2)]].sum()
        parting = weights[others[cluster]].sum()
        if len(cluster) >= _LEAST_READS and parting >= _LEAST_SHARE * straight:
            reach = int(np.quantile(ends[cluster], 0.8))
            farthest = cluster[ends[cluster] > ends[cluster].max() - hang // 2]
            closes = bool((side.right_hangs[farthest] > hang).any())
            forks.append(_Fork(position, reach, others[cluster], straight < _LEAST_SHARE * parting, closes))
    return forks
