"""Guide trees, the distances that they are built from, and the weights that they give to sequences."""

import math
from collections.abc import Sequence

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import inner, kernel
from strandline.multiple.words import SCRAMBLER, distinct, word_size, words_of
from strandline.phylogeny.tree import Tree
from strandline.strings.packed import offsets_of

_WORDS_COMPARED = 2_000  # of the longest sequence; beyond that, words are sampled
_CELLS_COMPARED = 10_000_000_000  # over all pairs of rows; beyond that, columns are sampled
_HEAVIEST = 1024


def word_distances(sequences: Sequence[Codes], letters: int) -> Floats:
    """Rough shares of differing letters, from the share of the shorter sequence's words in the other."""
    longest = max(1, *map(len, sequences))
    size, sampling = word_size(longest, letters), math.ceil(longest / _WORDS_COMPARED)
    every = (words_of(sequence, letters, size) for sequence in sequences)
    words = [distinct(own[(own * SCRAMBLER >> 32) % sampling == 0]) for own in every]
    vocabulary, ranks = np.unique(np.concatenate(words), return_inverse=True)
    counts = np.array([len(own) for own in words])
    shared = np.zeros((len(words), len(words)))
    _count_shared(ranks, offsets_of(counts), np.full(len(vocabulary), -1, np.int32), shared)
    distances = 1 - (shared / np.maximum(np.minimum.outer(counts, counts), 1)) ** (1 / size)
    np.fill_diagonal(distances, 0.0)
    return distances


def row_distances(rows: Codes, letters: int, exact: bool = False) -> Floats:
    """Shares of differing letters where both rows have a plain one; 1 for rows that never meet."""
    stride = 1 if exact else max(1, math.ceil(len(rows) * rows.size / 2 / _CELLS_COMPARED))
    distances = np.zeros((len(rows), len(rows)))
    _compare_rows(np.ascontiguousarray(rows[:, ::stride]), np.uint8(letters), distances)
    return distances


def leaves_below(guide: Tree) -> Flags:
    """A nodes x leaves table."""
    below = np.eye(len(guide), guide.leaf_count, dtype=bool)
    for node in range(guide.root):
        below[guide.parents[node]] |= below[node]
    return below


def sequence_weights(guide: Tree) -> Floats:
    """Whole numbers. The leaves below a branch share its length, so near copies count for less."""
    sizes = leaves_below(guide).sum(axis=1)
    weights = np.zeros(len(guide))
    for node in reversed(range(guide.root)):
        weights[node] = weights[guide.parents[node]] + max(guide.lengths[node], 0.0) / sizes[node]
    weights = weights[: guide.leaf_count]
    return np.maximum(np.rint(_HEAVIEST * weights / (weights.max() or 1.0)), 1.0)


@kernel
def _count_shared(words: Ints, offsets: Ints, holder: Ints, shared: Floats) -> None:
    for i in range(len(shared)):
        for word in words[offsets[i] : offsets[i + 1]]:
            holder[word] = i
        for j in range(i):
            count = 0
            for word in words[offsets[j] : offsets[j + 1]]:
                count += holder[word] == i
            shared[i, j] = shared[j, i] = count


@kernel
def _compare_rows(rows: Codes, letters: np.uint8, distances: Floats) -> None:
    for i in range(len(rows)):
        for j in range(i):
            distances[i, j] = distances[j, i] = _differing(rows[i], rows[j], letters)


@inner
def _differing(first: Codes, second: Codes, letters: np.uint8) -> float:
    met = equal = np.int32(0)
    for column in range(len(first)):
        plain = (first[column] < letters) & (second[column] < letters)
        met = np.int32(met + plain)
        equal = np.int32(equal + (plain & (first[column] == second[column])))
    return 1 - int(equal) / max(int(met), 1)
