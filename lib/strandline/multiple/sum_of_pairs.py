"""The sum-of-pairs cost of an alignment, and bounds that no alignment of its sequences can go below.

Costs are unit costs: 1 for two letters that cannot be the same or a letter against a gap, else 0.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from strandline.arrays import Ints
from strandline.jit import in_threads
from strandline.multiple.bounded_distance import bounded_distance, match_bits
from strandline.multiple.words import distinct, word_size, words_of
from strandline.pairwise.scoring import ALPHABETS, GAP, Alphabet

_MOST_PAIRS = 50_000
_MOST_CELLS = 300_000_000_000  # in the bands of all pairs, which are filled 64 at a time
_NARROWEST_BAND = 1024  # a narrower one is hardly quicker
_CELLS_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Bound:
    value: int
    certificate: dict[str, Any]


def sum_of_pairs(rows: Sequence[str], alphabet: str) -> int:
    """From the count of each letter in each column, so the time is linear in the rows."""
    letters = ALPHABETS[alphabet]
    costs = unit_costs(letters)
    width = len(rows[0]) if rows else 0
    stride = _CELLS_AT_ONCE // max(len(rows), len(costs))
    total = 0
    for start in range(0, width, stride):
        codes = np.array([letters.encode(row[start : start + stride]) for row in rows])
        codes = codes[:, (codes != codes[0]).any(axis=0)]
        cells = codes + len(costs) * np.arange(codes.shape[1])
        counts = np.bincount(cells.ravel(), minlength=len(costs) * codes.shape[1]).reshape(-1, len(costs))
        total += int((np.einsum("ca,cb->ab", counts, counts) * costs).sum())
    return total // 2


def unit_costs(alphabet: Alphabet) -> Ints:
    """The cost of each pair of codes, the gap's included."""
    costs = np.pad(~alphabet.compatible, (0, 1), constant_values=True).astype(np.int64)
    costs[-1, -1] = 0
    return costs


def pairwise_bound(
    rows: Sequence[str], alphabet: str, threads: int = 1, most_cells: int = _MOST_CELLS
) -> Bound:
    """The sum of all pairs' edit distances or, if those are too dear, a bound from words or lengths."""
    letters = ALPHABETS[alphabet]
    pairs = math.comb(len(rows), 2)
    if pairs <= _MOST_PAIRS:
        bands = sum_of_pairs(list(dict.fromkeys(rows)), alphabet) + _NARROWEST_BAND * pairs
        if bands * max(map(len, rows), default=0) <= most_cells:
            return _distance_bound(rows, letters, threads)
    texts = [row.replace(GAP, "") for row in rows]
    return max(word_bound(texts, letters), _length_bound(texts), key=lambda bound: bound.value)


def _distance_bound(rows: Sequence[str], alphabet: Alphabet, threads: int) -> Bound:
    rank_of = {row: rank for rank, row in enumerate(dict.fromkeys(rows))}
    aligned = [alphabet.encode(row) for row in rank_of]
    sequences = [row[row != alphabet.gap] for row in aligned]

    def to_earlier(i: int) -> list[int]:
        bits, length = match_bits(sequences[i], alphabet), len(sequences[i])
        # The given alignment of a pair limits their distance, and so the band.
        limits = (int(np.count_nonzero(aligned[i] != other)) for other in aligned[:i])
        return [*(bounded_distance(bits, length, other, limit) for other, limit in zip(sequences, limits)), 0]

    triangle = in_threads(to_earlier, range(len(aligned)), threads)
    ranks = enumerate(rank_of[row] for row in rows)
    pairs = [[i, j, triangle[max(x, y)][min(x, y)]] for (i, x), (j, y) in combinations(ranks, 2)]
    return Bound(sum(distance for _, _, distance in pairs), {"kind": "edit_distances", "pairs": pairs})


def _length_bound(texts: Sequence[str]) -> Bound:
    """The sum of all pairs' differences in length."""
    lengths = sorted(map(len, texts))
    return Bound(
        sum((2 * rank + 1 - len(texts)) * length for rank, length in enumerate(lengths)), {"kind": "lengths"}
    )


def word_bound(texts: Sequence[str], alphabet: Alphabet) -> Bound:
    """A bound for all pairs at once, in time nearly linear in the letters. It is tight for sparse changes.

    A word of q plain letters that one sequence has and another lacks either holds an edit, or lies
    opposite a window with an ambiguous letter. One edit is in at most q words of each sequence.
    """
    size = word_size(max(map(len, texts), default=0), alphabet.unknown)
    compact = np.min_scalar_type(alphabet.unknown**size)
    vocabularies, unclear = [], 0
    for text in texts:
        words = words_of(alphabet.encode(text), alphabet.unknown, size)
        unclear += max(len(text) - size + 1, 0) - len(words)
        vocabularies.append(distinct(words.astype(compact)))
    holders = np.unique(np.concatenate(vocabularies), return_counts=True)[1]
    unshared = int((holders * (len(texts) - holders)).sum())
    value = max(0, -(((len(texts) - 1) * unclear - unshared) // (2 * size)))
    certificate = {"kind": "words", "size": size, "unshared_words": unshared, "unclear_windows": unclear}
    return Bound(value, certificate)
