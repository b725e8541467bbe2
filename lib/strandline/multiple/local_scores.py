"""Distances from the best local alignment of every pair, which find relatives too distant for words."""

from collections.abc import Sequence

import numpy as np

from strandline.arrays import Codes, Floats, Ints
from strandline.jit import in_threads, kernel
from strandline.pairwise.scoring import Scoring

_LANES = 64  # sequences that one other is aligned to side by side


def scores_fit(sequences: Sequence[Codes], scoring: Scoring) -> bool:
    """Whether no score can outgrow the 16 bits of a lane."""
    highest = np.maximum(scoring.matrix.max(axis=1), 0)
    return all(highest[sequence].sum() <= np.iinfo(np.int16).max for sequence in sequences)


def score_distances(sequences: Sequence[Codes], scoring: Scoring, threads: int) -> Floats:
    """1 less each pair's local score, as a share of the lower of their scores against themselves."""
    order = np.argsort([len(sequence) for sequence in sequences], kind="stable")
    scores = np.zeros((len(order), len(order)))

    def score_batch(start: int) -> None:
        batch = order[start : start + _LANES]
        table = _side_by_side([sequences[index] for index in batch], scoring)
        for index in order[start:]:
            rows, lanes = np.zeros((2, *table.shape[1:]), np.int16), np.zeros((3, _LANES), np.int16)
            _score(sequences[index], table, scoring.gap_open, scoring.gap_extend, rows, lanes)
            scores[index, batch] = scores[batch, index] = lanes[0, : len(batch)]

    in_threads(score_batch, range(0, len(order), _LANES), threads)
    own = np.maximum(scores.diagonal(), 1)
    distances = np.maximum(1 - scores / np.minimum.outer(own, own), 0.0)
    np.fill_diagonal(distances, 0.0)
    return distances


def _side_by_side(batch: Sequence[Codes], scoring: Scoring) -> Ints:
    """Scores by letter, position and lane. Beyond a sequence's end every letter loses."""
    table = np.full((len(scoring.matrix), max(map(len, batch)), _LANES), -1, np.int16)
    for lane, sequence in enumerate(batch):
        table[:, : len(sequence), lane] = scoring.matrix[:, sequence]
    return table


@kernel
def _score(sequence: Codes, table: Ints, opening: int, extending: int, rows: Ints, lanes: Ints) -> None:
    """Leave each lane's best score in `lanes[0]`."""
    first, further = np.int16(opening + extending), np.int16(extending)
    best, diagonal, across = lanes[0], lanes[1], lanes[2]
    for letter in sequence:
        for lane in range(len(best)):
            diagonal[lane] = across[lane] = 0
        for j in range(table.shape[1]):
            scores, above, down = table[letter, j], rows[0, j], rows[1, j]
            for lane in range(len(best)):
                here = max(np.int16(diagonal[lane] + scores[lane]), max(down[lane], across[lane]))
                diagonal[lane], above[lane], best[lane] = above[lane], here, max(best[lane], here)
                opened = max(np.int16(here - first), np.int16(0))
                down[lane] = max(np.int16(down[lane] - further), opened)
                across[lane] = max(np.int16(across[lane] - further), opened)
