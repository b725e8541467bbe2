"""The path that collects the most weight from the pairs that it aligns, with gaps free."""

import numpy as np

from strandline.arrays import Codes, Floats, Ints
from strandline.jit import kernel
from strandline.multiple.corridor import Corridor
from strandline.pairwise.fronts import BOTH, FIRST, SECOND


def heaviest_path(gains: Floats, corridor: Corridor) -> Codes:
    """`gains` has the corridor's cells end to end; cell (i, j) is the pair that ends at boundaries i and j.

    Pairing two columns that gain nothing is preferred to leaving both alone.
    """
    height, width = len(corridor.lows) - 1, int(corridor.highs[-1])
    origins = corridor.offsets[:-1] - corridor.lows
    steps, trace = np.empty(height + width, np.uint8), np.empty(len(gains), np.uint8)
    return steps[_climb(gains, corridor, origins, np.full(width + 1, -np.inf), trace, steps) :]


@kernel
def _climb(gains: Floats, corridor: Corridor, origins: Ints, best: Floats, trace: Codes, steps: Codes) -> int:
    for j in range(corridor.highs[0] + 1):
        best[j], trace[j] = 0.0, SECOND
    for i in range(1, len(origins)):
        low, end = corridor.lows[i], corridor.highs[i] + 1
        diagonal = left = -np.inf
        if low:
            diagonal, best[low - 1] = best[low - 1], -np.inf
        row, row_gains, row_trace = best[low:end], gains[origins[i] + low :], trace[origins[i] + low :]
        for j in range(len(row)):
            paired, above = diagonal + row_gains[j], row[j]
            step, here = (BOTH if paired >= above else FIRST), max(paired, above)
            row_trace[j] = SECOND if left > here else step
            left = row[j] = max(left, here)
            diagonal = above
    i, j, at = len(origins) - 1, len(best) - 1, len(steps)
    while i or j:
        at -= 1
        steps[at] = trace[origins[i] + j]
        i -= steps[at] != SECOND
        j -= steps[at] != FIRST
    return at
