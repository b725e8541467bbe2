"""The posteriors of all pairs as one sparse, symmetric matrix over the positions of all sequences."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.jit import allocates, kernel
from strandline.multiple.pair_hmm import LEAST_CHANCE, Chances
from strandline.strings.packed import offsets_of


class Library(NamedTuple):
    """Position p's partners, rising, are `partners[offsets[p]:offsets[p + 1]]`."""

    offsets: Ints
    partners: Ints  # uint32, which spares kernels the test for negative indices
    chances: Floats


def library_of(pairs: Chances, positions: int) -> Library:
    """`pairs` holds each pair once, the lower position first, and each position's partners in order."""
    offsets = offsets_of(
        np.bincount(pairs.firsts, minlength=positions) + np.bincount(pairs.seconds, minlength=positions)
    )
    library = Library(offsets, np.empty(offsets[-1], np.uint32), np.empty(offsets[-1], np.float32))
    _scatter(pairs, offsets[:-1].copy(), library)
    return library


def relax(library: Library, weights: Floats) -> Library:
    """Replace each chance by its mean over all routes through a third sequence, the direct one included.

    `weights` gives each position its sequence's share of the whole.
    """
    positions = len(weights)
    relaxed = np.zeros_like(library.chances)
    _through_thirds(library, weights.astype(np.float32), np.zeros(positions, np.float32), relaxed)
    kept = np.flatnonzero(relaxed >= LEAST_CHANCE)
    firsts = np.repeat(np.arange(positions), np.diff(library.offsets))[kept]
    return library_of(Chances(firsts, library.partners[kept].astype(np.int64), relaxed[kept]), positions)


@kernel
def add_support(
    library: Library, own: Ints, weights: Floats, other_weights: Floats, columns: Ints, support: Floats
) -> None:
    """Add up, for each pair of columns, the weighted chances between the `own` positions and the others.

    `other_weights` is 0 outside the other alignment. `support` has a spare first row and column.
    """
    for position in own:
        row = support[columns[position] + 1]
        for entry in range(library.offsets[position], library.offsets[position + 1]):
            partner = library.partners[entry]
            if other_weights[partner]:
                row[columns[partner] + 1] += (
                    weights[position] * other_weights[partner] * library.chances[entry]
                )


@kernel
def _scatter(pairs: Chances, free: Ints, library: Library) -> None:
    for k in range(len(pairs.values)):
        first, second = pairs.firsts[k], pairs.seconds[k]
        library.partners[free[first]], library.partners[free[second]] = second, first
        library.chances[free[first]] = library.chances[free[second]] = pairs.values[k]
        free[first] += 1
        free[second] += 1


@kernel
@allocates
def _through_thirds(library: Library, weights: Floats, sums: Floats, relaxed: Floats) -> None:
    """Only entries with the partner after the position are computed. `sums` is right only at those."""
    offsets, partners, chances = library
    higher = offsets[:-1].copy()  # each position's first entry whose partner is beyond the present one
    for position in range(len(weights)):
        start, end = offsets[position], offsets[position + 1]
        for entry in range(start, end):
            sums[partners[entry]] = (weights[position] + weights[partners[entry]]) * chances[entry]
        for entry in range(start, end):
            third = partners[entry]
            higher[third] += 1
            factor = weights[third] * chances[entry]
            for onward in range(np.uint64(higher[third]), np.uint64(offsets[third + 1])):
                sums[partners[onward]] += factor * chances[onward]
        for entry in range(higher[position], end):
            relaxed[entry] = sums[partners[entry]]
