"""An order of reads in which neighbours tend to overlap, so that look-ups find their data in the cache."""

import numpy as np

from strandline.arrays import Codes, Ints, Words
from strandline.jit import in_threads, kernel, tasks
from strandline.strings.kmers import mix, roll
from strandline.strings.packed import Packed

_K = 15


def clustered_order(reads: Packed, threads: int = 1) -> Ints:
    """Reads sorted by their k-mer of least hash."""
    least = np.full(len(reads), np.iinfo(np.uint64).max, np.uint64)
    in_threads(
        lambda task: _least_hashes(reads.codes, reads.offsets, *task, least), tasks(len(reads)), threads
    )
    return np.argsort(least, kind="stable")


@kernel
def _least_hashes(codes: Codes, offsets: Ints, first: int, last: int, least: Words) -> None:
    for read in range(first, last):
        forward = backward = np.uint64(0)
        lowest = least[read]
        for at, code in enumerate(codes[offsets[read] : offsets[read + 1]]):
            forward, backward = roll(forward, backward, code, _K)
            if at >= _K - 1:
                lowest = min(lowest, mix(min(forward, backward)))
        least[read] = lowest
