"""Profile against profile: the mean score of a row of one against a row of the other, with affine gaps."""

import numpy as np

from strandline.arrays import Codes, Floats
from strandline.multiple.corridor import SMALL_AREA, corridor_around, find_pins
from strandline.multiple.layout import paired_columns
from strandline.multiple.profile import Profile, consensus
from strandline.multiple.profile_path import Favoured, Side, best_path
from strandline.multiple.profile_posterior import likeliest_pairs
from strandline.pairwise.scoring import DNA, Scoring

# Shares are rounded to multiples of 1 / _GRAIN. Sums of their products are then exact, so equal paths
# tie exactly and a gap in a repeat always goes to the same end of it.
_GRAIN = 2048
_WHOLE_PROTEIN_AREA = 25_000_000  # cells; distant proteins share too few words to be pinned
_PIN_MARGIN = 128  # in sequence of skewed composition, a short word can pin the wrong place
_FIRM_PINS = 12
_REALIGNMENT_MARGIN = 48
_ALIKE = 0.005  # consensuses that differ less keep the best path, with its gaps left-aligned

# In units of the gap-opening penalty, so that they hold for any scale of scores.
_TEMPERATURE = 1 / 8
_LOYALTY = 1 / 8


def align_profiles(first: Profile, second: Profile, scoring: Scoring) -> Codes:
    """The steps that join two profiles. Long ones are aligned near the words that their consensuses share."""
    (text, kept), (other_text, other_kept) = consensus(first), consensus(second)
    rows = columns = np.empty(0, np.int64)
    if first.width * second.width > (SMALL_AREA if scoring.alphabet is DNA else _WHOLE_PROTEIN_AREA):
        rows, columns = find_pins(text[kept], other_text[other_kept], scoring.alphabet.unknown)
        rows, columns = np.flatnonzero(kept)[rows], np.flatnonzero(other_kept)[columns]
    corridor = corridor_around(rows, columns, first.width, second.width, _PIN_MARGIN, _FIRM_PINS)
    sides = _sides(first, second, scoring)
    steps = best_path(*sides, corridor, Favoured(np.full(first.width, -1), 0.0))
    rows, columns = paired_columns(steps)
    upper, lower = text[rows], other_text[columns]
    differing = (upper != lower) & (np.maximum(upper, lower) < scoring.alphabet.unknown)
    if differing.sum() <= _ALIKE * len(rows):
        return steps
    return likeliest_pairs(*sides, steps, _TEMPERATURE * scoring.gap_open)


def realign_profiles(first: Profile, second: Profile, scoring: Scoring, steps: Codes) -> Codes:
    """Steps near the given ones, differing only where that is clearly better.

    Small gains in score are mostly noise, and following them makes an alignment less true.
    """
    rows, columns = paired_columns(steps)
    partners = np.full(first.width, -1)
    partners[rows] = columns
    corridor = corridor_around(
        rows, columns, first.width, second.width, _REALIGNMENT_MARGIN, _REALIGNMENT_MARGIN
    )
    return best_path(
        *_sides(first, second, scoring), corridor, Favoured(partners, _LOYALTY * scoring.gap_open)
    )


def _sides(first: Profile, second: Profile, scoring: Scoring) -> tuple[Side, Side]:
    plain = scoring.alphabet.unknown
    matrix = scoring.matrix[:plain, :plain].astype(float)
    filled, other_filled = _share(first.filled, first), _share(second.filled, second)
    features = np.vstack((_share(first.letters, first), filled, -_gap_penalties(first, scoring)))
    scores = np.einsum("ab,bj->aj", matrix, _share(second.letters, second))
    other_features = np.vstack((scores, -_gap_penalties(second, scoring), other_filled))
    return _side(first, features, scoring), _side(second, other_features, scoring)


def _gap_penalties(profile: Profile, scoring: Scoring) -> Floats:
    """What a letter pays for the gaps already in the column that it is paired with.

    Each end of a gap is charged a quarter of the opening rather than a half, since the gaps of
    several rows are often one event.
    """
    before = np.minimum(np.append(profile.cover[0], profile.filled), profile.cover)
    after = np.minimum(np.append(profile.filled, profile.cover[-1]), profile.cover)
    edges = (before - profile.joined)[:-1] + (after - profile.joined)[1:]
    return _share(scoring.gap_open / 4 * edges + scoring.gap_extend * _inner_gaps(profile), profile)


def _side(profile: Profile, features: Floats, scoring: Scoring) -> Side:
    # Beyond its ends a row counts as unknown letters. Were it empty there, gaps would be cheap near
    # ragged ends, and a last letter would be torn off to match by chance far away.
    filled = np.append(0.0, 1 - _share(_inner_gaps(profile), profile))
    return Side(
        features, filled, scoring.gap_open / 2 * _share(profile.cover, profile), float(scoring.gap_extend)
    )


def _inner_gaps(profile: Profile) -> Floats:
    """The rows that pass through each column without a letter."""
    return np.maximum(np.minimum(profile.cover[:-1], profile.cover[1:]) - profile.filled, 0.0)


def _share(weights: Floats, profile: Profile) -> Floats:
    return np.rint(weights * (_GRAIN / profile.weight)) * (1 / _GRAIN)
