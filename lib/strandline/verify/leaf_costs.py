"""What two or three sequences must cost, by the textbook recurrences. Symbol 0 is the gap.

An unknown symbol matches anything and may be left out for nothing, as may a gap that starts on one be opened.
"""

import re

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.jit import allocates, kernel

_FAR = 1 << 60


@kernel
@allocates
def costs_less(a: Codes, b: Codes, pairs: Ints, opens: Ints, limit: int) -> bool:
    """Gotoh's recurrence, on the cells that are below the limit."""
    best, down = np.full(len(b) + 1, _FAR), np.full(len(b) + 1, _FAR)
    low = high = 0
    for i in range(len(a) + 1):
        x = a[i - 1] if i else 0
        diagonal, left, across = _FAR if i else 0, _FAR, _FAR
        first, last, j = len(b) + 1, -1, low
        while j <= len(b) and (j <= high + 1 or left < limit):
            y = b[j - 1] if j else 0
            down[j] = min(down[j], best[j] + opens[x]) + pairs[x, 0]
            across = min(across, left + opens[y]) + pairs[0, y]
            left, diagonal = min(diagonal + pairs[x, y], down[j], across), best[j]
            best[j] = left
            if left < limit:
                first, last = min(first, j), j
            else:
                best[j] = down[j] = _FAR
            j += 1
        low, high = first, last
    return high == len(b)


@kernel
@allocates
def median_cost(a: Codes, b: Codes, c: Codes, columns: Ints) -> int:
    """With linear gaps. `columns` prices each three symbols at their best median."""
    planes = np.zeros((2, len(b) + 1, len(c) + 1), np.int64)
    for i in range(len(a) + 1):
        for j in range(len(b) + 1):
            for k in range(len(c) + 1):
                least = _FAR if i + j + k else 0
                for move in range(1, 8):
                    p, q, r = i - (move & 1), j - (move >> 1 & 1), k - (move >> 2)
                    if min(p, q, r) >= 0:
                        x, y, z = a[p] if p < i else 0, b[q] if q < j else 0, c[r] if r < k else 0
                        least = min(least, planes[p & 1, q, r] + columns[x, y, z])
                planes[i & 1, j, k] = least
    return planes[len(a) & 1, len(b), len(c)]


def broken_words(a: Codes, b: Codes, size: int, plain: int) -> int:
    """How many of the plain words that `a` is cut into must hold a change on the way to `b`."""
    first, second = a.tobytes(), b.tobytes()
    words = [first[at : at + size] for at in range(0, len(first) - size + 1, size)]
    words = [word for word in words if max(word) <= plain]
    lacking = set(words)
    lacking.difference_update(second[at : at + size] for at in range(len(second)))
    unsure = re.findall(b"\1+", (b > plain).tobytes())
    return sum(word in lacking for word in words) - sum(len(run) // size + 2 for run in unsure)
