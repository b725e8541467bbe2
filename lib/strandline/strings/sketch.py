"""Bottom sketches of k-mer sets, and the divergence that they imply (Mash's estimate)."""

import math
from dataclasses import dataclass

import numpy as np

from strandline.arrays import Codes, Words
from strandline.strings.kmers import NO_KMER, kmer_hashes


@dataclass(frozen=True)
class Sketch:
    """The `size` least hashes of a sequence's distinct canonical k-mers, ascending; all, if it has fewer."""

    hashes: Words
    k: int
    size: int


def sketch(codes: Codes, k: int = 15, size: int = 2000) -> Sketch:
    """Strand and origin do not matter. Join a draft's contigs with an N between them."""
    hashes = np.sort(kmer_hashes(codes, k))
    is_new = hashes != NO_KMER
    is_new[1:] &= hashes[1:] != hashes[:-1]
    return Sketch(hashes[is_new][:size].copy(), k, size)


def sketch_distance(first: Sketch, second: Sketch) -> float:
    """Estimated differences a base, from 0 to 1. It is 1 if no k-mer is shared."""
    merged = np.sort(np.concatenate([first.hashes, second.hashes]))
    # Beyond a full sketch's last hash, that sequence's k-mers are unknown rather than absent.
    known_to = min(one.hashes[-1] if len(one.hashes) == one.size else NO_KMER for one in (first, second))
    merged = merged[: np.searchsorted(merged, known_to, side="right")]
    shared = np.count_nonzero(merged[1:] == merged[:-1])
    return min(1.0, math.log(len(merged) / (2 * shared)) / first.k) if shared else 1.0
