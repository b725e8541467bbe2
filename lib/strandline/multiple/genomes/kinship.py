"""Whether short sequences are related at all, judged by gapped local alignment."""

import math
from collections.abc import Sequence

import numpy as np

from strandline.arrays import Codes
from strandline.pairwise.align import LOCAL, align_pair, best_score
from strandline.pairwise.scoring import DNA, PROTEIN, Alphabet, default_scoring

LONGEST_JUDGED = 5000

# Gumbel parameters (lambda, K) of local scores under the default scorings.
_STATISTICS = {DNA: (0.5, 0.1), PROTEIN: (0.267, 0.041)}
_CHANCE = 0.01
_WITNESSES, _SECOND_HEARING = 12, 100
_TOO_SHORT_TO_JUDGE = {DNA: 100, PROTEIN: 50}
_CLOSE_FAMILY = 0.7


def _chance_alignments(first: Codes, second: Codes, alphabet: Alphabet) -> float:
    """How many local alignments as good as their best two random sequences would have."""
    first, second = (codes[codes != alphabet.unknown] for codes in (first, second))
    scale, factor = _STATISTICS[alphabet]
    score = best_score(first, second, default_scoring(alphabet), LOCAL)
    return factor * max(1, len(first) * len(second)) * math.exp(-scale * score)


def kin_strand(strands: Sequence[Codes], other: Codes) -> int:
    """Which strand of some DNA is related to the other sequence; 0 if neither shows it."""
    if len(strands[0]) * len(other) > LONGEST_JUDGED**2:
        return 0
    chances = [_chance_alignments(strand, other, DNA) for strand in strands]
    return int(np.argmin(chances)) if min(chances) < _CHANCE else 0


def strangers(strands: Sequence[Sequence[Codes]], alphabet: Alphabet) -> set[int]:
    """The sequences, each given on every strand it has, that show no kinship with a family of the rest.

    Homologous proteins can be too far apart for any test on two of them. So a protein is called a
    stranger only if the family is a close one, among whose members it is plainly out of place.
    """
    witnesses = np.unique(np.linspace(0, len(strands) - 1, _WITNESSES).astype(int)).tolist()

    def has_kin(number: int, others: Sequence[int]) -> bool:
        own = strands[number]
        return len(own[0]) < _TOO_SHORT_TO_JUDGE[alphabet] or any(
            _chance_alignments(strand, strands[other][0], alphabet) * len(others) < _CHANCE
            for other in others
            if other != number
            for strand in own
        )

    lonely = {number for number in range(len(strands)) if not has_kin(number, witnesses)}
    family = [strands[number][0] for number in witnesses if number not in lonely]
    if not lonely or 2 * len(lonely) >= len(strands) or len(family) < 2:
        return set()
    if alphabet is PROTEIN and not _is_close(family):
        return set()
    rest = [number for number in range(len(strands)) if number not in lonely][:_SECOND_HEARING]
    return {number for number in lonely if not has_kin(number, rest)}


def _is_close(family: list[Codes]) -> bool:
    identities = []
    for first, second in zip(family, family[1:] + family[:1]):
        left, right = align_pair(first, second, default_scoring(PROTEIN), LOCAL).pairs()
        identities.append(np.count_nonzero(first[left] == second[right]) / min(len(first), len(second)))
    return bool(np.median(identities) >= _CLOSE_FAMILY)
