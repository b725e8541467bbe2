"""Wide gaps between the matches of a run: searched again and, if nothing is found, called islands.

An island is sequence that the other genome lacks. It ends the run, so that it is not forced onto
whatever the other genome has in its place.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes
from strandline.multiple.genomes.match_kernels import STOP, Matches
from strandline.multiple.genomes.matches import (
    Joined,
    concatenated,
    dense_matches,
    forward_starts,
    identity,
    one_to_one,
    selected,
)
from strandline.multiple.genomes.stretch import Stretch
from strandline.strings.encoding import UNKNOWN, encode

ISLAND = 2000  # bases; a shorter stretch without matches may just have diverged
_REPLACEMENT = 300  # but not between close genomes, if both have this many there
_STRETCH = 2  # the length of a run of N may be a guess, and too short by this factor
_CLOSE, _DISTANT = 0.95, 0.88  # identity within the matches
_UNUSUAL_SPACING = 16  # times the median, which one gap in 2 ** 16 exceeds by chance


class Likeness(NamedTuple):
    """What a stretch without matches means for one pair of genomes."""

    close: bool  # matches reach right up to where homology ends
    island: int


def likeness_of(matches: Matches, query: Joined, target: Joined) -> Likeness:
    """Distant genomes have few matches even where they are homologous, so their islands must be longer."""
    same = identity(matches, query, target)
    if same >= _DISTANT:
        return Likeness(same >= _CLOSE, ISLAND)
    starts = forward_starts(matches, len(query))
    spacings = np.append(np.sort(starts), len(query)) - np.append(0, np.sort(starts + matches.length))
    return Likeness(False, max(ISLAND, int(_UNUSUAL_SPACING * np.median(spacings))))


def search_wide_gaps(matches: Matches, query: Stretch, target: Codes, likeness: Likeness) -> Matches:
    """Between two anchors there is less room for chance, so shorter words and weaker matches count."""
    parts = [matches]
    for gap, sides in wide_gaps(matches, query, target, likeness).items():
        before, after = selected(matches, slice(gap, gap + 1)), selected(matches, slice(gap + 1, gap + 2))
        found = _rising_matches(*(np.pad(side, 1, constant_values=STOP) for side in sides))
        if len(found.query):
            shift = before.length - 1
            found = found._replace(
                query=found.query + before.query + shift, target=found.target + before.target + shift
            )
            within = search_wide_gaps(concatenated([before, found, after]), query, target, likeness)
            parts.append(selected(within, slice(1, -1)))
    everything = concatenated(parts)
    return selected(everything, np.argsort(everything.target))


def wide_gaps(
    matches: Matches, query: Stretch, target: Codes, likeness: Likeness
) -> dict[int, tuple[Codes, Codes]]:
    """The matches that are followed by enough known bases for an island, with each genome's bases there."""
    query_ends, target_ends = matches.query + matches.length, matches.target + matches.length
    gaps = {}
    for gap in np.flatnonzero(matches.query[1:] - query_ends[:-1] >= _REPLACEMENT).tolist():
        ours = encode(query.part(int(query_ends[gap]), int(matches.query[gap + 1])).text)
        theirs = target[target_ends[gap] : matches.target[gap + 1]]
        extra = surplus(ours, theirs)
        is_replaced = likeness.close and min(extra, surplus(theirs, ours)) >= _REPLACEMENT
        if is_replaced or extra >= likeness.island:
            gaps[gap] = ours, theirs
    return gaps


def surplus(ours: Codes, theirs: Codes) -> int:
    """The known bases of one unmatched stretch that cannot be hidden in the N of the stretch facing it."""
    known, hidden = np.count_nonzero(ours < UNKNOWN), np.count_nonzero(theirs == UNKNOWN)
    return 0 if known <= _STRETCH * hidden else int(known - hidden)


def _rising_matches(query: Codes, target: Codes) -> Matches:
    """The best matches that are on one strand and in the same order in both sequences."""
    matches = dense_matches(query, target)
    matches = selected(matches, ~matches.reverse)
    matches = one_to_one(matches, np.zeros_like(matches.query), len(query), len(target))
    kept = np.ones(len(matches.query), np.bool_)
    ranks = np.arange(len(kept))
    for best in np.argsort(-matches.evidence, kind="stable"):
        if kept[best]:
            kept &= (ranks < best) == (matches.query < matches.query[best])
    return selected(matches, kept)
