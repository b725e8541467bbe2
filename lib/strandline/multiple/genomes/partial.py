"""Partial sequences, added one at a time to the alignment of the whole ones.

A guide tree may join two of them first, and then force together parts that have nothing in common.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from strandline.arrays import Codes, Floats
from strandline.multiple.guide import word_distances
from strandline.multiple.layout import places, spell
from strandline.multiple.methods import align_sequences
from strandline.multiple.models import profile_scoring
from strandline.multiple.profile import Profile, merge, profile_of
from strandline.multiple.profile_align import align_profiles
from strandline.pairwise.scoring import DNA

_WHOLE = 0.75  # of the most known bases in any sequence


def align_with_partial_last(texts: Sequence[str], threads: int) -> list[str]:
    """Progressive alignment of DNA with ragged ends. The rows do not depend on the order of the texts."""
    known = {text: len(text) - text.count("N") for text in sorted(texts)}
    least = _WHOLE * max(known.values())
    whole, partial = ([text for text in known if (known[text] >= least) == kind] for kind in (True, False))
    if len(partial) < 2:
        return align_sequences(texts, DNA.name, "progressive", threads=threads)
    rows = np.array(
        [DNA.encode(row) for row in align_sequences(whole, DNA.name, "progressive", threads=threads)]
    )
    distinct = whole + partial
    sequences = [DNA.encode(text) for text in distinct]

    profile, joins = _profile(rows), []
    for number, distance in _nearest_first(word_distances(sequences, DNA.unknown), len(whole)):
        added = _profile(sequences[number][None])
        steps = align_profiles(profile, added, profile_scoring(DNA, distance))
        profile = merge(profile, added, steps)
        joins.append((number, steps))

    layout, columns = np.zeros((len(distinct), profile.width), bool), np.arange(profile.width)
    for number, steps in reversed(joins):
        earlier, own = places(steps)
        layout[number, columns[own]] = True
        columns = columns[earlier]
    layout[: len(whole), columns] = rows != DNA.gap
    row_of = dict(zip(distinct, spell(layout, distinct)))
    return [row_of[text] for text in texts]


def _profile(rows: Codes) -> Profile:
    return profile_of(rows, np.ones(len(rows)), DNA, free_ends=True)


def _nearest_first(distances: Floats, placed: int) -> Iterator[tuple[int, float]]:
    """The sequences after the first `placed`, each when it is the nearest to any that came before."""
    nearest = distances[:placed].min(axis=0)
    waiting = np.arange(placed, len(distances))
    while len(waiting):
        number = int(waiting[nearest[waiting].argmin()])
        yield number, float(nearest[number])
        waiting = waiting[waiting != number]
        nearest = np.minimum(nearest, distances[number])
