"""Profiles: what the columns of an alignment hold, as sums of the rows' weights.

Weights are whole numbers, so these sums are exact in whatever order they are taken.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import kernel
from strandline.multiple.layout import places
from strandline.pairwise.scoring import Alphabet

_FADING_WINDOW = 32  # columns; a private insertion shorter than this is left out of the consensus


class Profile(NamedTuple):
    """`cover` and `joined` describe boundaries: entry i lies before column i, and the last is the end."""

    letters: Floats  # plain letters x columns; an unknown letter counts for none of them
    filled: Floats  # rows with a letter in the column
    joined: Floats  # rows with letters in both neighbouring columns
    cover: Floats  # rows that have begun and not yet ended
    weight: float

    @property
    def width(self) -> int:
        return len(self.filled)


def profile_of(rows: Codes, weights: Floats, alphabet: Alphabet, free_ends: bool) -> Profile:
    """Without `free_ends`, each row counts as going on with a letter beyond both ends."""
    width = rows.shape[1]
    counts, joined = np.zeros((alphabet.gap + 1, width)), np.zeros(width + 1)
    arrivals = np.zeros(width + 2)
    _tally(np.ascontiguousarray(rows), weights, free_ends, counts, joined, arrivals)
    letters = counts[: alphabet.unknown].copy()
    for code in alphabet.unknown + 1 + np.flatnonzero(counts[alphabet.unknown + 1 : -1].any(axis=1)):
        letters += _shares(alphabet)[code][:, None] * counts[code]
    weight = float(weights.sum())
    return Profile(letters, weight - counts[-1], joined, np.cumsum(arrivals[:-1]), weight)


def merge(first: Profile, second: Profile, steps: Codes) -> Profile:
    """The profile of two alignments joined by `steps`, without going back to their rows."""
    width = len(steps)
    letters, weight = np.zeros((len(first.letters), width)), first.weight + second.weight
    merged = Profile(letters, np.zeros(width), np.zeros(width + 1), np.zeros(width + 1), weight)
    for part, columns in zip((first, second), places(steps)):
        _spread(part, columns, merged)
    return merged


def consensus(profile: Profile) -> tuple[Codes, Flags]:
    """The commonest letter of each column, and whether the column is well filled for its surroundings."""
    letters = np.empty(profile.width, np.uint8)
    _commonest(profile.letters, letters)
    peaks = np.pad(np.maximum.reduceat(profile.filled, np.arange(0, profile.width, _FADING_WINDOW)), 1)
    around = np.maximum(peaks[1:-1], np.maximum(peaks[:-2], peaks[2:]))
    return letters, 2 * profile.filled >= np.repeat(around, _FADING_WINDOW)[: profile.width]


@cache
def _shares(alphabet: Alphabet) -> Floats:
    """How a code's weight is split over the plain letters, in sixteenths so that sums stay exact."""
    return np.round(16 * alphabet.members / alphabet.members.sum(axis=1, keepdims=True)) / 16


@kernel
def _tally(
    rows: Codes, weights: Floats, free_ends: bool, counts: Floats, joined: Floats, arrivals: Floats
) -> None:
    gap, width = len(counts) - 1, rows.shape[1]
    for r in range(len(rows)):
        row, weight = rows[r], weights[r]
        after_letter = not free_ends
        for column in range(width):
            counts[row[column], column] += weight
            is_letter = row[column] != gap
            joined[column] += weight * (is_letter & after_letter)
            after_letter = is_letter
        begin, end = 0, width + 1
        if free_ends:
            begin, end = 1, width
            while begin < end and row[begin - 1] == gap:
                begin += 1
            while begin < end and row[end - 1] == gap:
                end -= 1
        else:
            joined[width] += weight * after_letter
        if begin < end:
            arrivals[begin] += weight
            arrivals[end] -= weight


@kernel
def _spread(part: Profile, columns: Ints, merged: Profile) -> None:
    letters, filled, joined, cover, _ = merged
    previous = -1
    for own in range(len(columns) + 1):
        column = columns[own] if own < len(columns) else len(filled)
        for boundary in range(previous + 1, column + 1):
            cover[boundary] += part.cover[own]
        if column == previous + 1:
            joined[column] += part.joined[own]
        if own < len(columns):
            filled[column] += part.filled[own]
            for letter in range(len(letters)):
                letters[letter, column] += part.letters[letter, own]
        previous = column


@kernel
def _commonest(letters: Floats, commonest: Codes) -> None:
    for column in range(len(commonest)):
        best, most = len(letters), 0.0
        for letter in range(len(letters)):
            if letters[letter, column] > most:
                best, most = letter, letters[letter, column]
        commonest[column] = best
