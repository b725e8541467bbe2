"""Carrying a position from the target of a run over to its query."""

from collections.abc import Sequence

import numpy as np

from strandline.arrays import Ints
from strandline.multiple.genomes.runs import Homology, Run
from strandline.multiple.genomes.stretch import Stretch
from strandline.pairwise.align import align_pair
from strandline.pairwise.fronts import FIRST, SECOND
from strandline.pairwise.scoring import DNA, default_scoring

_LARGEST_GAP = 10_000_000  # cells
_CALM_WINDOW = 100
_SCORING = default_scoring(DNA)


def project(run: Run, target: Stretch, position: int) -> int:
    """The boundary of the run's query that faces a boundary within its span on the target."""
    match = int(np.searchsorted(run.target_starts, position, side="right")) - 1
    q, t, length = (int(column[match]) for column in (run.query_starts, run.target_starts, run.lengths))
    if position <= t + length:
        return q + position - t
    q, t = q + length, t + length
    ours, theirs = (
        run.query.part(q, int(run.query_starts[match + 1])),
        target.part(t, int(run.target_starts[match + 1])),
    )
    if ours.length * theirs.length > _LARGEST_GAP or not ours.length:
        return q + min(position - t, ours.length)
    steps = align_pair(DNA.encode(ours.text), DNA.encode(theirs.text), _SCORING).steps
    column = np.searchsorted(np.cumsum(steps != FIRST), position - t)
    return q + int(np.count_nonzero(steps[: column + 1] != SECOND))


def agreement(homologies: Sequence[Homology], size: int) -> Ints:
    """For each base of the joined target, how many genomes match it exactly once."""
    votes = np.zeros(size, np.int32)
    for homology in homologies:
        votes += homology.matched_once
    return votes


def calmest(votes: Ints) -> int:
    """The middle of the window with the most agreement: a place to cut that disturbs no alignment."""
    window = min(_CALM_WINDOW, len(votes))
    totals = np.append(0, np.cumsum(votes))
    scores = totals[window:] - totals[:-window]
    # The edge of a plateau is where some genome's match, and perhaps the genome, ends.
    plateaus = np.flatnonzero(np.diff(scores == scores.max(), prepend=False, append=False)).reshape(-1, 2)
    first, end = plateaus[np.argmax(plateaus[:, 1] - plateaus[:, 0])].tolist()
    return (first + end - 1 + window) // 2
