"""What the reads say of each base of the finished contigs: its depth, and any minor allele."""

import numpy as np

from strandline.arrays import Floats
from strandline.jit import in_threads
from strandline.strings.encoding import UNKNOWN
from strandline.superstring.contigs import Allele
from strandline.superstring.noisy.errors import pile_up
from strandline.superstring.noisy.placing import Placed, Window

_TIMES_ERROR = 3  # basecallers' errors recur at the same sites, so an allele must stand well above them
_LEAST_READS_A_STRAND = 2
_LETTERS = "ACGTN"


def coverages(placed: Placed) -> list[Floats]:
    weights, result = placed.reads.weights[placed.hits.query], []
    for contig, hits in enumerate(placed.by_contig):
        wrap, length = placed.wraps[contig], len(placed.drafts[contig].codes)
        opened, closed = (
            np.bincount(np.clip(edges[hits] - wrap, 0, length), weights[hits], length + 1)
            for edges in (placed.starts, placed.ends)
        )
        result.append(np.cumsum(opened - closed)[:length])
    return result


def minor_alleles(placed: Placed, least_frequency: float, threads: int) -> list[Allele]:
    """Substitutions seen on both strands, far more often than the reads' errors."""
    found = in_threads(lambda window: _alleles_in(placed, window, least_frequency), placed.windows(), threads)
    return [allele for alleles in found for allele in alleles]


def _alleles_in(placed: Placed, window: Window, least_frequency: float) -> list[Allele]:
    stack = placed.stack(window)
    pileup, template = pile_up(stack), stack.template[stack.core]
    present, steps, letters = (matrix[:, stack.core] for matrix in pileup)
    differs = pileup.differs(stack.template)[:, stack.core]
    error_rate = float(differs.sum() / (present.sum() + 1))
    least = max(least_frequency, _TIMES_ERROR * error_rate)
    weights = placed.reads.weights[placed.hits.query[stack.hits]]

    rows, columns = np.nonzero(differs & (steps == 1) & (letters != UNKNOWN))
    cells = 4 * columns + letters[rows, columns]
    by_strand = np.bincount(2 * cells + placed.hits.reverse[stack.hits][rows], minlength=8 * len(template))
    counts = np.bincount(cells, weights[rows])
    alleles, origin = [], window.start - placed.wraps[window.contig]
    for cell in np.flatnonzero(by_strand.reshape(-1, 2).min(axis=1) >= _LEAST_READS_A_STRAND).tolist():
        column, letter = divmod(cell, 4)
        depth = float(weights[present[:, column]].sum())
        if counts[cell] >= least * depth:
            major, minor = _LETTERS[template[column]], _LETTERS[letter]
            alleles.append(
                Allele(window.contig, origin + column, major, minor, float(counts[cell] / depth), depth)
            )
    return alleles
