"""An alignment as its distinct columns, which is all that the tree searches look at."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from strandline.arrays import Codes, Floats, Ints
from strandline.pairwise.scoring import Alphabet

_CELLS_AT_ONCE = 4_000_000
_MOST_SATURATED = 0.99  # of the share of differences that unrelated sequences have


@dataclass(frozen=True)
class Sites:
    """`codes[leaf, pattern]`, with gaps read as unknown, and how many columns show each pattern."""

    codes: Codes
    weights: Floats
    alphabet: Alphabet

    def of_leaves(self, leaves: Sequence[int]) -> "Sites":
        return _merged(self.codes[list(leaves)], self.weights, self.alphabet)

    def thinned(self, patterns: int) -> "Sites":
        """Every k-th column, with k such that about so many patterns are left."""
        step = max(len(self.weights) / patterns, 1)
        weights = np.diff(np.cumsum(self.weights) // step, prepend=0)
        return Sites(self.codes[:, weights > 0], weights[weights > 0], self.alphabet)


def site_patterns(rows: Codes, alphabet: Alphabet) -> Sites:
    codes = np.where(rows == alphabet.gap, np.uint8(alphabet.unknown), rows)
    return _merged(codes, np.ones(rows.shape[1]), alphabet)


def _merged(codes: Codes, weights: Floats, alphabet: Alphabet) -> Sites:
    # Most columns of close genomes are constant, and counting those is far quicker than sorting them.
    constant = (codes == codes[0]).all(axis=0)
    counts = np.bincount(codes[0, constant], weights[constant], minlength=alphabet.gap)
    counts[alphabet.unknown] = 0
    letters = np.flatnonzero(counts).astype(np.uint8)
    columns = np.ascontiguousarray(codes[:, ~constant].T).view(f"V{len(codes)}").ravel()
    patterns, kinds = np.unique(columns, return_inverse=True)
    varied = patterns.view(np.uint8).reshape(-1, len(codes)).T
    return Sites(
        np.ascontiguousarray(np.hstack([np.tile(letters, (len(codes), 1)), varied])),
        np.concatenate([counts[letters], np.bincount(kinds, weights[~constant])]).astype(np.float64),
        alphabet,
    )


def indel_characters(rows: Codes, alphabet: Alphabet) -> Codes:
    """A column for each inner gap that several rows share: code 1 where a row has it, and 0 where not.

    A row that has no known letter in the gap's columns for another reason is unknown there.
    """
    width = rows.shape[1]
    gaps = [_inner_gaps(row == alphabet.gap) @ np.array([width, 1]) for row in rows]
    keys, counts = np.unique(np.concatenate(gaps), return_counts=True)
    shared = keys[counts > 1]
    starts, ends = np.divmod(shared, max(width, 1))
    characters = np.empty((len(rows), len(shared)), np.uint8)
    for row, own, states in zip(rows, gaps, characters):
        known = np.append(0, np.cumsum((row != alphabet.gap) & (row != alphabet.unknown)))
        states[:] = np.where(known[ends] > known[starts], 0, alphabet.unknown)
        states[np.isin(shared, own)] = 1
    return characters


def _inner_gaps(is_gap: Codes) -> Ints:
    runs = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2)
    return runs[(runs[:, 0] > 0) & (runs[:, 1] < len(is_gap))]


def corrected_distances(sites: Sites) -> Floats:
    """Jukes-Cantor distances over the columns where both rows have a plain letter.

    Rows that share no such column are as far apart as the farthest pair.
    """
    leaves, states = len(sites.codes), len(sites.alphabet.plain)
    same, shared = np.zeros((leaves, leaves)), np.zeros((leaves, leaves))
    step = max(_CELLS_AT_ONCE // leaves, 1)
    for start in range(0, len(sites.weights), step):
        codes, weights = sites.codes[:, start : start + step], sites.weights[start : start + step]
        shared += ((codes < states) * weights) @ (codes < states).T
        for state in range(states):
            same += ((codes == state) * weights) @ (codes == state).T
    unrelated = 1 - 1 / states
    saturation = np.minimum((shared - same) / np.maximum(shared, 1) / unrelated, _MOST_SATURATED)
    distances = unrelated * np.log(1 / (1 - saturation))
    distances[shared == 0] = distances.max()
    np.fill_diagonal(distances, 0.0)
    return distances
