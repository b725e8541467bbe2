"""Distances between the samples of an alignment, by one of four measures."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from strandline.arrays import Floats
from strandline.errors import TooLittleData
from strandline.multiple.guide import row_distances
from strandline.pairwise.distances import edit_distance, qgram_distances
from strandline.pairwise.scoring import DNA, GAP, Alphabet
from strandline.strings.sketch import sketch, sketch_distance

_MOST_CELLS = 10**13  # over all pairs, for edit distances
_MOST_COUNTS = 10**11


def sample_distances(rows: Sequence[str], alphabet: Alphabet, measure: str) -> Floats:
    """`alignment` and `sketch` give differences a site; `edit` and `qgram` give counts."""
    if measure == "alignment":
        return row_distances(
            np.array([alphabet.encode(row) for row in rows]), len(alphabet.plain), exact=True
        )
    texts = [row.replace(GAP, "") for row in rows]
    longest, pairs = max(map(len, texts)), math.comb(len(texts), 2)
    if measure == "edit" and pairs * longest**2 <= _MOST_CELLS:
        return _all_pairs(len(texts), lambda i, j: edit_distance(texts[i], texts[j], alphabet))
    if measure == "qgram" and pairs * longest <= _MOST_COUNTS:
        q = max(1, math.ceil(math.log(longest, len(alphabet.plain))))
        return qgram_distances([alphabet.encode(text) for text in texts], q, alphabet).astype(float)
    if measure == "sketch" and alphabet is DNA:
        sketches = [sketch(DNA.encode(text)) for text in texts]
        return _all_pairs(len(texts), lambda i, j: sketch_distance(sketches[i], sketches[j]))
    problem = "is for DNA only" if measure == "sketch" else "would take too long on this much sequence"
    raise TooLittleData(f"The distance `{measure}` {problem}. Set `align: distance` to `alignment`.")


def _all_pairs(count: int, distance: Callable[[int, int], float]) -> Floats:
    distances = np.zeros((count, count))
    for i, j in combinations(range(count), 2):
        distances[i, j] = distances[j, i] = distance(i, j)
    return distances
