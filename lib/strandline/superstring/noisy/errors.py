"""The reads' errors over one window: their kinds are counted, and qualities say where they fall."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.overlap.noisy.long_reads import NO_QUALITY
from strandline.strings.encoding import UNKNOWN
from strandline.superstring.noisy.guides import ABSENT
from strandline.superstring.noisy.likelihood import Chances
from strandline.superstring.noisy.placing import Stack

_ERROR_OF = np.clip(0.1 ** (np.arange(256) / 10), 1e-4, 0.5)
_ERROR_OF[NO_QUALITY] = 0.01
_MOST_LIKELY = 0.25  # of any one kind of error
_PRIOR_BASES = 200


class Pileup(NamedTuple):
    """Rows by columns: where a read is present, how many bases it spends on the column, and the first."""

    present: Flags
    steps: Ints
    letters: Codes

    def differs(self, template: Codes) -> Flags:
        return self.present & ((self.steps != 1) | (self.letters != template))


def pile_up(stack: Stack) -> Pileup:
    covered = stack.guides != ABSENT
    return Pileup(covered[:, :-1] & covered[:, 1:], np.diff(stack.guides), stack.bases[stack.guides[:, :-1]])


def error_chances(stack: Stack, pileup: Pileup) -> Chances:
    """Each read's errors are as many as it shows here, of the kinds that the whole stack shows."""
    steps = pileup.steps[pileup.present]
    swapped = pileup.present & (pileup.steps > 0) & (pileup.letters != stack.template)
    kinds = np.array([np.count_nonzero(swapped), np.count_nonzero(steps > 1), np.count_nonzero(steps == 0)])
    shares = (kinds + 10) / (kinds + 10).sum()

    is_known = stack.bases != UNKNOWN
    stated = _ERROR_OF[stack.qualities] * is_known
    expected = np.add.reduceat(stated, stack.offsets[:-1])
    prior = _PRIOR_BASES * expected / np.diff(stack.offsets) + 1e-9
    seen = np.count_nonzero(pileup.differs(stack.template), axis=1)
    errors = stated * np.repeat((seen + prior) / (expected + prior), np.diff(stack.offsets))
    swap, insert, skip = (np.clip(share * errors, 1e-5, _MOST_LIKELY) for share in shares)
    skip[1:] = (skip[1:] + skip[:-1]) / 2
    aligned = 1 - insert - skip
    match = np.where(is_known, 4 * aligned * (1 - swap), 1.0)
    return Chances(stack.bases, match, np.where(is_known, 4 / 3 * aligned * swap, 1.0), insert, skip)
