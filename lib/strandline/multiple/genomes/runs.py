"""Collinear runs of matches between two genomes, in which no base is used twice.

Runs too weak to prove a rearrangement are dropped, and their neighbours grow together.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.multiple.genomes.islands import Likeness, likeness_of, search_wide_gaps, wide_gaps
from strandline.multiple.genomes.match_kernels import Matches
from strandline.multiple.genomes.matches import (
    Joined,
    depths,
    find_matches,
    forward_starts,
    one_to_one,
    selected,
)
from strandline.multiple.genomes.stretch import Genome, Stretch
from strandline.strings.encoding import UNKNOWN

_WEIGHT_OF_REPEATS = 0.1
_LEAST_SHARE = 0.05  # of the smaller genome's known bases; less is a shared vector or transposon, not kinship


@dataclass(frozen=True)
class Run:
    """Matches that advance together in one stretch of each genome.

    `query` is stretch number `source` of its genome, flipped if `reverse`; `query_starts` count along it.
    """

    query: Stretch
    source: int
    reverse: bool
    target: int
    likeness: Likeness
    query_starts: Ints
    target_starts: Ints
    lengths: Ints

    @property
    def query_span(self) -> tuple[int, int]:
        return int(self.query_starts[0]), int(self.query_starts[-1] + self.lengths[-1])

    @property
    def target_span(self) -> tuple[int, int]:
        return int(self.target_starts[0]), int(self.target_starts[-1] + self.lengths[-1])

    @property
    def matched(self) -> int:
        return int(self.lengths.sum())

    def on_source(self, offset: int) -> int:
        """A boundary of `query`, counted along the stretch as it was given."""
        return self.query.length - offset if self.reverse else offset


@dataclass(frozen=True)
class Homology:
    """The runs in the target's order, and which of the joined target's bases have exactly one match."""

    runs: list[Run]
    matched_once: Flags


def find_homology(genome: Genome, target: Joined, shortest_block: int) -> Homology:
    query = Joined(genome)
    found = find_matches(query, target)
    query_depth, target_depth = depths(found, len(query), len(target))
    smaller = min(int(np.count_nonzero(each.codes < UNKNOWN)) for each in (query, target))
    matches = one_to_one(found, _pairings(found, query, target), len(query), len(target))
    repeated = np.maximum(
        _sums(query_depth > 1, forward_starts(matches, len(query)), matches.length),
        _sums(target_depth > 1, matches.target, matches.length),
    )
    weights = matches.length - (1 - _WEIGHT_OF_REPEATS) * repeated
    for share in (0.25, 0.5, 1.0):
        offsets = _run_offsets(matches, query, target)
        totals = np.diff(np.append(0, np.cumsum(weights))[offsets])
        strong = np.repeat(totals >= share * min(shortest_block, smaller / 3), np.diff(offsets))
        matches, weights = selected(matches, strong), weights[strong]
    offsets = _run_offsets(matches, query, target)
    likeness = likeness_of(matches, query, target)
    runs = [
        run
        for start, end in pairwise(offsets.tolist())
        for run in _runs_between_islands(selected(matches, slice(start, end)), query, target, likeness)
    ]
    spanned = sum(run.query_span[1] - run.query_span[0] for run in runs)
    return Homology(runs if spanned >= _LEAST_SHARE * smaller else [], target_depth == 1)


def _sums(flags: Flags, starts: Ints, lengths: Ints) -> Ints:
    positions = np.flatnonzero(flags)
    return np.searchsorted(positions, starts + lengths) - np.searchsorted(positions, starts)


def _pairings(matches: Matches, query: Joined, target: Joined) -> Ints:
    """A number for each combination of two stretches and a strand."""
    sources = query.stretch_at(forward_starts(matches, len(query)))
    return (sources * len(target.stretches) + target.stretch_at(matches.target)) * 2 + matches.reverse


def _run_offsets(matches: Matches, query: Joined, target: Joined) -> Ints:
    """A run goes on while the next match on the target is also the next on the query."""
    ranks = np.argsort(np.argsort(forward_starts(matches, len(query))))
    goes_on = np.diff(ranks) == np.where(matches.reverse[1:], -1, 1)
    goes_on &= np.diff(_pairings(matches, query, target)) == 0
    return np.unique(np.concatenate([[0, len(ranks)], 1 + np.flatnonzero(~goes_on)]))


def _runs_between_islands(matches: Matches, query: Joined, target: Joined, likeness: Likeness) -> list[Run]:
    source = int(query.stretch_at(forward_starts(matches, len(query)))[0])
    goal, reverse = int(target.stretch_at(matches.target)[0]), bool(matches.reverse[0])
    stretch = query.stretches[source].flipped() if reverse else query.stretches[source]
    first_base = len(query) + 1 - query.starts[source + 1] if reverse else query.starts[source]
    matches = matches._replace(query=matches.query - first_base)
    matches = search_wide_gaps(matches, stretch, target.codes, likeness)
    islands = [gap + 1 for gap in wide_gaps(matches, stretch, target.codes, likeness)]
    columns = matches.query, matches.target - target.starts[goal], matches.length
    return [
        Run(stretch, source, reverse, goal, likeness, *parts)
        for parts in zip(*(np.split(column, islands) for column in columns))
    ]
