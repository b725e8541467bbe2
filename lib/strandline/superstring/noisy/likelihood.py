"""How much likelier each single edit of a template makes the reads, under a pair HMM.

One forward and one backward pass through a band round a read's guide price all edits at once,
summed over alignments, so it does not matter where in a repeat an aligner would put a gap.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import allocates, inner, kernel
from strandline.superstring.noisy.guides import ABSENT

# The edits of a column: 0 to 3 put that base in its place, 4 to 7 insert one before it, 8 deletes it.
INSERT, DELETE, EDITS = 4, 8, 9

_ONE_READ_ODDS = 1000.0  # no read counts for more, since it may be misplaced or of another haplotype
_LOOSE_END = 3  # columns at the free end of an alignment, which say nothing


class Chances(NamedTuple):
    """For each base of the reads, relative to a random base."""

    bases: Codes
    match: Floats
    mismatch: Floats
    inserted: Floats
    skip: Floats  # of passing over a template base just before it


def edit_gains(template: Codes, guides: Ints, chances: Chances, active: Flags, reach: int) -> Floats:
    """The log odds of each edit at each active column. The band is `reach` to each side of a guide."""
    odds = np.ones((len(template), EDITS))
    forward = np.empty((len(template) + 1, 2 * reach + 1))
    _multiply_odds(template, guides, chances, active, forward, np.empty((2, 2 * reach + 1)), odds)
    with np.errstate(divide="ignore"):
        return np.log(odds)


@kernel
def _multiply_odds(
    template: Codes,
    guides: Ints,
    chances: Chances,
    active: Flags,
    forward: Floats,
    backward: Floats,
    odds: Floats,
) -> None:
    reach = forward.shape[1] // 2
    for row in range(len(guides)):
        guide, start = guides[row], 0
        for column in range(len(template) + 1):
            # A stretch also ends at an insertion too long for the band.
            if (
                column == len(template)
                or not active[column]
                or guide[column] == ABSENT
                or not 0 <= guide[column + 1] - guide[column] <= reach + 1
            ):
                if column - start > 2 * _LOOSE_END:
                    _forward(template[start:column], guide[start:], chances, forward)
                    _backward(template[start:column], guide[start:], chances, forward, backward, odds[start:])
                start = column + 1


@inner
def _forward(template: Codes, guide: Ints, chances: Chances, forward: Floats) -> None:
    """Cell d of row j: the template up to j has given the read up to `guide[j] - reach + d`."""
    bases, match, mismatch, inserted, skip = chances
    width = np.uint64(forward.shape[1])
    one, scale = np.uint64(1), 1.0
    for cell in range(width):
        forward[0, cell] = 1.0
    for column in range(len(template)):
        above, row, base = forward[column], forward[column + 1], template[column]
        step = np.uint64(guide[column + 1] - guide[column])
        origin = np.uint64(guide[column + 1] - forward.shape[1] // 2)
        value = total = 0.0
        for cell in range(width):
            at, source = origin + cell, cell + step
            emitted = match[at - one] if bases[at - one] == base else mismatch[at - one]
            arriving = above[source - one] * emitted if source - one < width else 0.0
            arriving += above[source] * skip[at] if source < width else 0.0
            value = arriving * scale + value * inserted[at - one]
            row[cell] = value
            total += value
        scale = 1.0 / total


@inner
@allocates
def _backward(
    template: Codes, guide: Ints, chances: Chances, forward: Floats, backward: Floats, odds: Floats
) -> None:
    """Walk back, pricing each column's edits from the rows on its two sides."""
    bases, match, mismatch, inserted, skip = chances
    width = np.uint64(forward.shape[1])
    one, scale = np.uint64(1), 1.0
    below, row = backward[0], backward[1]
    sums = np.empty(2 * (INSERT + 1))
    for cell in range(width):
        below[cell] = 1.0
    for column in range(len(template) - 1, -1, -1):
        before, base = forward[column], template[column]
        step = np.uint64(guide[column + 1] - guide[column])
        origin = np.uint64(guide[column] - forward.shape[1] // 2)
        for slot in range(len(sums)):
            sums[slot] = 0.0
        value = total = as_is = replaced = added = deleted = 0.0
        for back in range(width):
            source = width - one - back
            at, target = origin + source, source - step
            across = below[target + one] * scale if target + one < width else 0.0
            down = below[target] * scale if target < width else 0.0
            leaving = across * (match[at] if bases[at] == base else mismatch[at]) + down * skip[at]
            onward, value = value, leaving + value * inserted[at]
            row[source] = value
            total += value
            here, bonus = before[source], before[source] * (match[at] - mismatch[at])
            as_is += here * leaving
            deleted += here * (down - across * inserted[at]) if target < width else 0.0
            replaced += here * (across * mismatch[at] + down * skip[at])
            added += here * (onward * mismatch[at] + value * skip[at])
            sums[2 * bases[at]] += bonus * across
            sums[2 * bases[at] + 1] += bonus * onward
        below, row, scale = row, below, 1.0 / total
        if _LOOSE_END <= column < len(template) - _LOOSE_END and as_is > 0:
            per = 1.0 / as_is
            for letter in range(INSERT):
                odds[column, letter] *= _bounded((replaced + sums[2 * letter]) * per)
                odds[column, INSERT + letter] *= _bounded((added + sums[2 * letter + 1]) * per)
            odds[column, DELETE] *= _bounded(deleted * per)


@inner
def _bounded(odds: float) -> float:
    """Soft limits, which keep an edit's odds the inverse of those of undoing it."""
    return (1.0 + _ONE_READ_ODDS * odds) / (_ONE_READ_ODDS + odds)
