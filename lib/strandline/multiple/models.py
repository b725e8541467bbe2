"""The scores and pair-HMMs of each alphabet."""

from functools import cache

import numpy as np

from strandline.arrays import Floats
from strandline.multiple.pair_hmm import Gaps, Model
from strandline.pairwise.scoring import DNA, PROTEIN, Alphabet, Scoring, match_scoring, protein_scoring

_TRANSITIONS = np.eye(4, dtype=bool)[[2, 3, 0, 1]]
_NEAREST_DNA, _FARTHEST_DNA = 0.05, 0.4

# Between distant sequences a run of mismatches is less surprising, and so a long gap is dearer beside it.
_DISTANT, _DISTANT_PROTEIN = 0.12, 0.4
_CLOSE_DNA = match_scoring(DNA, match=6, mismatch=-8, gap_open=24, gap_extend=1, transition=-2)
_DISTANT_DNA = match_scoring(DNA, match=6, mismatch=-6, gap_open=22, gap_extend=2, transition=0)


def profile_scoring(alphabet: Alphabet, distance: float) -> Scoring:
    """Scores for profiles of sequences that differ in about this share of their letters."""
    if alphabet is PROTEIN and distance > _DISTANT_PROTEIN:
        return protein_scoring("GONNET1992", gap_open=120, gap_extend=5, scale=10)
    if alphabet is PROTEIN:
        return protein_scoring("BLOSUM62", gap_open=11, gap_extend=1)
    return _DISTANT_DNA if distance > _DISTANT else _CLOSE_DNA


def pair_models(alphabet: Alphabet, distance: float) -> list[Model]:
    """The models whose posteriors are averaged, for sequences that differ in this share of their letters."""
    return _protein_models() if alphabet is PROTEIN else [_dna_model(distance)]


@cache
def _protein_models() -> list[Model]:
    """Two matrices from different data and two gap models, so that their mistakes differ. Ends are free."""
    # GONNET1992 is in tenths of a power of ten (4.34 a nat) at 250 PAM; 3.5 sharpens it to about 160.
    gonnet = protein_scoring("GONNET1992", scale=10).matrix / 35
    blosum = protein_scoring("BLOSUM62").matrix * (np.log(2) / 2)
    plain = slice(PROTEIN.unknown)
    return [
        Model(_with_unknown(np.exp(gonnet[plain, plain])), Gaps(0.012, 0.8, 0.0, 0.0, 1.0, 1.0)),
        Model(_with_unknown(np.exp(blosum[plain, plain])), Gaps(0.008, 0.7, 0.0005, 0.95, 1.0, 1.0)),
    ]


def _dna_model(distance: float) -> Model:
    """Three changes in five are transitions, and there is one gap for every ten changes."""
    changed = min(max(distance, _NEAREST_DNA), _FARTHEST_DNA)
    chances = np.where(_TRANSITIONS, 0.6 * changed, 0.2 * changed)
    np.fill_diagonal(chances, 1 - changed)
    opening = changed / 20  # in either sequence
    return Model(_with_unknown(4 * chances), Gaps(0.45 * opening, 0.5, 0.01 * opening, 0.9, 0.1, 0.99))


def _with_unknown(odds: Floats) -> Floats:
    return np.pad(odds, (0, 1), constant_values=1.0)
