"""A tree with a sequence at every node."""

from dataclasses import dataclass

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.pairwise.scoring import Alphabet
from strandline.phylogeny.tree import Tree
from strandline.strings.encoding import as_bytes

GAP = ord("-")


@dataclass(frozen=True)
class History:
    """`rows[node, column]` are ASCII letters. An unknown cell is an N, or a gap that is no deletion."""

    tree: Tree
    rows: Codes
    unknown: Flags
    alphabet: Alphabet

    def is_plain(self, letters: Codes) -> Flags:
        return np.isin(np.arange(256), as_bytes(self.alphabet.plain))[letters]

    def root_positions(self) -> Ints:
        """For each column, the number of the root's letters up to and including it."""
        return np.cumsum(self.rows[-1] != GAP)


def spelled(letters: Codes) -> str:
    return letters.tobytes().decode("ascii").replace("-", "")


def runs(kinds: Ints) -> list[list[int]]:
    """The start and end of each stretch of equal values other than 0."""
    edges = np.flatnonzero(np.diff(kinds, prepend=0, append=0))
    return np.column_stack([edges[:-1], edges[1:]])[kinds[edges[:-1]] != 0].tolist()
