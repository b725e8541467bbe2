"""A block of aligned rows as the pair-HMM sees it: its main columns, and where its rows have gaps."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.multiple.profile import consensus, profile_of
from strandline.pairwise.scoring import Alphabet

_LOOSENING = 8.0  # a gap's edge is this much likelier again where all rows have one
_SHARPENING = 1.3  # a column's commoner letters are likelier than their share to be the ancestral ones
_HEAVIEST = 1024


class Outline(NamedTuple):
    columns: Ints  # of the block; the short insertions of a few rows are left out
    shares: Floats  # plain letters and then the unknown one x those columns
    looseness: Floats  # at each boundary of those columns


def outline_of(block: Codes, alphabet: Alphabet) -> Outline:
    """No row of the block may be empty."""
    used = np.flatnonzero((block != alphabet.gap).any(axis=0))
    block = block.take(used, axis=1)
    weights = _row_weights(block, alphabet.gap)
    profile = profile_of(block, weights, alphabet, free_ends=True)
    passing = np.minimum(profile.cover[:-1], profile.cover[1:])
    columns = np.flatnonzero((2 * profile.filled >= passing) | consensus(profile)[1])
    shares = _sharpen(profile.letters.take(columns, axis=1) / profile.filled[columns])
    edges = np.einsum("r,rj->j", weights, _gap_edges(block != alphabet.gap, columns)) / profile.weight
    return Outline(used[columns], shares, np.concatenate(([1.0], 1 + _LOOSENING * edges, [1.0])))


def _row_weights(block: Codes, gap: int) -> Floats:
    """Whole numbers. Each kind of letter in a column has one vote, which the rows that hold it share."""
    present = block != gap
    cells = block + (gap + 1) * np.arange(block.shape[1])
    counts = np.bincount(cells.ravel(), minlength=(gap + 1) * block.shape[1])
    kinds, filled = np.count_nonzero(counts.reshape(-1, gap + 1)[:, :gap], axis=1), present.sum(axis=0)
    votes = filled / (counts[cells] * kinds)  # 1 on average in each column
    weights = np.average(votes, axis=1, weights=present * filled)
    return np.ceil(_HEAVIEST * weights / weights.max())


def _sharpen(shares: Floats) -> Floats:
    """Favour the commoner letters, and add a row for what is left to the unknown one."""
    known, raised = shares.sum(axis=0), shares**_SHARPENING
    raised *= known / np.where(known > 0, raised.sum(axis=0), 1.0)
    return np.vstack((raised, np.maximum(1 - known, 0.0).round(6)))


def _gap_edges(present: Flags, columns: Ints) -> Flags:
    """Rows x inner boundaries of the columns: whether a gap or an insertion starts or ends there."""
    kept, so_far = present[:, columns], present.cumsum(axis=1, dtype=np.int32)[:, columns]
    inserts = np.diff(so_far) > kept[:, 1:]
    within_row = (so_far[:, :-1] > 0) & (so_far[:, :-1] < present.sum(axis=1, keepdims=True))
    return within_row & (inserts | (kept[:, 1:] != kept[:, :-1]))
