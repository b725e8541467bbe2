"""Alphabets with their ambiguity codes, and the scores that alignments maximise.

A gap of k letters is charged `gap_open + k * gap_extend`. Costs are scores with a match worth 0.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from string import ascii_uppercase

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.strings.encoding import as_bytes

GAP = "-"


@dataclass(frozen=True)
class Alphabet:
    """Codes number the plain letters, then the ambiguous ones, and then the gap.

    The first ambiguous letter stands for anything, and letters outside the alphabet are read as it.
    """

    name: str
    plain: str
    ambiguous: tuple[tuple[str, str], ...]

    @cached_property
    def letters(self) -> str:
        return self.plain + "".join(letter for letter, _ in self.ambiguous)

    @property
    def unknown(self) -> int:
        return len(self.plain)

    @property
    def gap(self) -> int:
        return len(self.letters)

    @cached_property
    def members(self) -> Flags:
        """`members[code, plain]`: whether the letter may stand for that plain letter."""
        meanings = [*self.plain, *(meaning for _, meaning in self.ambiguous)]
        return np.array([[letter in meaning for letter in self.plain] for meaning in meanings])

    @cached_property
    def compatible(self) -> Flags:
        """`compatible[a, b]`: whether the two letters may stand for the same one."""
        return self.members @ self.members.T

    def encode(self, text: str) -> Codes:
        return self._code_of[as_bytes(text)]

    def decode(self, codes: Codes) -> str:
        return as_bytes(self.letters + GAP)[codes].tobytes().decode("ascii")

    @cached_property
    def _code_of(self) -> Codes:
        codes = np.full(256, self.unknown, np.uint8)
        for letters in (self.letters.lower(), self.letters):
            codes[as_bytes(letters + GAP)] = np.arange(self.gap + 1)
        return codes


_AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"
_TWO_BASES = (("R", "AG"), ("Y", "CT"), ("S", "CG"), ("W", "AT"), ("K", "GT"), ("M", "AC"))
_THREE_BASES = (("B", "CGT"), ("D", "AGT"), ("H", "ACT"), ("V", "ACG"))
_TWO_AMINO_ACIDS = (("B", "ND"), ("Z", "QE"), ("J", "IL"))
_RARE_AMINO_ACIDS = (("U", "C"), ("O", "K"), ("*", _AMINO_ACIDS))

DNA = Alphabet("dna", "ACGT", (("N", "ACGT"), *_TWO_BASES, *_THREE_BASES))
PROTEIN = Alphabet("protein", _AMINO_ACIDS, (("X", _AMINO_ACIDS), *_TWO_AMINO_ACIDS, *_RARE_AMINO_ACIDS))
TEXT = Alphabet("text", ascii_uppercase, (("?", ascii_uppercase),))
ALPHABETS = {alphabet.name: alphabet for alphabet in (DNA, PROTEIN, TEXT)}


@dataclass(frozen=True, eq=False)
class Scoring:
    """`matrix[a, b]` (int32, symmetric) is gained for a pair of codes. Gap penalties are not negative."""

    alphabet: Alphabet
    matrix: Ints
    gap_open: int
    gap_extend: int

    def gap(self, length: int) -> int:
        """The penalty for one gap."""
        return self.gap_open + length * self.gap_extend if length else 0


def match_scoring(
    alphabet: Alphabet,
    match: int,
    mismatch: int,
    gap_open: int,
    gap_extend: int,
    transition: int | None = None,
) -> Scoring:
    """Scores by identity; `transition` scores A-G and C-T. Ambiguous letters get their best reading."""
    plain = np.full((len(alphabet.plain),) * 2, mismatch)
    if transition is not None and alphabet is DNA:
        plain[[0, 2, 1, 3], [2, 0, 3, 1]] = transition
    np.fill_diagonal(plain, match)
    by_row = np.array([plain[members].max(axis=0) for members in alphabet.members])
    matrix = np.array([by_row[:, members].max(axis=1) for members in alphabet.members], np.int32)
    return Scoring(alphabet, matrix, gap_open, gap_extend)


def cost_scoring(
    alphabet: Alphabet, substitution: int = 1, gap_open: int = 0, gap_extend: int = 1
) -> Scoring:
    """Scores that are costs negated. The defaults give the edit distance."""
    return match_scoring(alphabet, 0, -substitution, gap_open, gap_extend)


@cache
def protein_scoring(
    matrix: str = "BLOSUM62", gap_open: int = 11, gap_extend: int = 1, scale: int = 1
) -> Scoring:
    """One of Biopython's matrices, times `scale`. Ambiguous letters get the mean of their readings."""
    from Bio.Align import substitution_matrices

    table = substitution_matrices.load(matrix)
    plain = np.array([[table[a, b] for b in PROTEIN.plain] for a in PROTEIN.plain])
    shares = PROTEIN.members / PROTEIN.members.sum(axis=1, keepdims=True)
    means = np.round(scale * shares @ plain @ shares.T, 6)  # so that halves round alike on both sides
    return Scoring(PROTEIN, np.rint(means).astype(np.int32), gap_open, gap_extend)


def default_scoring(alphabet: Alphabet) -> Scoring:
    """Scores under which relatives gain and strangers lose, as local and free-end alignment need."""
    if alphabet is PROTEIN:
        return protein_scoring()
    return match_scoring(alphabet, match=2, mismatch=-3, gap_open=5, gap_extend=2, transition=-1)
