"""Collinear runs of matches between two genomes, in which no base is used twice.

Where repeats compete for the same bases, the copy in the better chain wins, so each copy goes with its
flanks. Runs too weak to prove a rearrangement are dropped, and their neighbours grow together.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.multiple.genomes.match_kernels import STOP, Matches, claim_bases
from strandline.multiple.genomes.matches import (
    Joined,
    concatenated,
    dense_matches,
    depths,
    find_matches,
    forward_starts,
    selected,
)
from strandline.multiple.genomes.stretch import Genome, Stretch
from strandline.pairwise.chaining import Anchors, ChainRules, chain_anchors
from strandline.strings.encoding import UNKNOWN, encode

ISLAND = 2000  # so many bases without a match are taken for sequence that the other genome lacks

_CHAINING = ChainRules(
    max_gap=5000, max_shift=3000, min_score=0, min_anchors=1, shift_cost=0.02, lookback=256
)
_SHORTEST_MATCH = 12
_WEIGHT_OF_REPEATS = 0.1
_LEAST_SHARE = 0.05  # of the smaller genome; less is a shared vector or transposon, not kinship


@dataclass(frozen=True)
class Run:
    """Matches that advance together in one stretch of each genome.

    `query` is stretch number `source` of its genome, flipped if `reverse`; `query_starts` count along it.
    """

    query: Stretch
    source: int
    reverse: bool
    target: int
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
    smaller = min(len(query), len(target))
    matches = _one_to_one(found, _pairings(found, query, target), len(query), len(target))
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
    runs = [
        run
        for start, end in pairwise(offsets.tolist())
        for run in _runs_between_islands(selected(matches, slice(start, end)), query, target)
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


def _chain_evidence(matches: Matches, pairings: Ints) -> Floats:
    """For each match, the evidence of the whole chain that it belongs to."""
    order = np.lexsort((matches.query, matches.target, pairings))
    groups = np.flatnonzero(np.diff(pairings[order], prepend=-1, append=-1))
    anchors = Anchors(matches.query[order], matches.target[order], matches.length[order])
    chains = chain_anchors(anchors, _CHAINING, groups)
    members = order[chains.members]
    totals = np.diff(np.append(0, np.cumsum(matches.evidence[members]))[chains.offsets])
    evidence = matches.evidence.copy()
    evidence[members] = np.repeat(totals, np.diff(chains.offsets))
    return evidence


def _one_to_one(matches: Matches, pairings: Ints, query_size: int, target_size: int) -> Matches:
    """In the target's order."""
    if len(pairings) > 1:
        matches = selected(matches, np.lexsort((-matches.evidence, -_chain_evidence(matches, pairings))))
        claim_bases(matches, np.zeros(query_size, np.bool_), np.zeros(target_size, np.bool_))
    matches = selected(matches, matches.length >= _SHORTEST_MATCH)
    return selected(matches, np.argsort(matches.target))


def _run_offsets(matches: Matches, query: Joined, target: Joined) -> Ints:
    """A run goes on while the next match on the target is also the next on the query."""
    ranks = np.argsort(np.argsort(forward_starts(matches, len(query))))
    goes_on = np.diff(ranks) == np.where(matches.reverse[1:], -1, 1)
    goes_on &= np.diff(_pairings(matches, query, target)) == 0
    return np.unique(np.concatenate([[0, len(ranks)], 1 + np.flatnonzero(~goes_on)]))


def _runs_between_islands(matches: Matches, query: Joined, target: Joined) -> list[Run]:
    source = int(query.stretch_at(forward_starts(matches, len(query)))[0])
    goal, reverse = int(target.stretch_at(matches.target)[0]), bool(matches.reverse[0])
    stretch = query.stretches[source].flipped() if reverse else query.stretches[source]
    first_base = len(query) + 1 - query.starts[source + 1] if reverse else query.starts[source]
    matches = matches._replace(query=matches.query - first_base)
    matches = _search_wide_gaps(matches, stretch, target.codes)
    islands = [gap + 1 for gap, _ in _wide_gaps(matches, stretch)]
    columns = matches.query, matches.target - target.starts[goal], matches.length
    return [
        Run(stretch, source, reverse, goal, *parts)
        for parts in zip(*(np.split(column, islands) for column in columns))
    ]


def _wide_gaps(matches: Matches, query: Stretch) -> list[tuple[int, Codes]]:
    """The matches that are followed by an island's worth of known bases, with those bases."""
    starts, ends = (matches.query + matches.length)[:-1], matches.query[1:]
    wide = np.flatnonzero(ends - starts >= ISLAND).tolist()
    gaps = [(gap, encode(query.part(int(starts[gap]), int(ends[gap])).text)) for gap in wide]
    return [(gap, codes) for gap, codes in gaps if np.count_nonzero(codes < UNKNOWN) >= ISLAND]


def _search_wide_gaps(matches: Matches, query: Stretch, target: Codes) -> Matches:
    """Between two anchors there is less room for chance, so shorter words and weaker matches count."""
    parts = [matches]
    for gap, codes in _wide_gaps(matches, query):
        before = selected(matches, slice(gap, gap + 1))
        q, t = before.query[0] + before.length[0], before.target[0] + before.length[0]
        sides = [
            np.pad(side, 1, constant_values=STOP) for side in (codes, target[t : matches.target[gap + 1]])
        ]
        found = dense_matches(*sides)
        found = _rising(selected(found, ~found.reverse), len(sides[0]), len(sides[1]))
        if len(found.query):
            found = found._replace(query=found.query + q - 1, target=found.target + t - 1)
            framed = concatenated([before, found, selected(matches, slice(gap + 1, gap + 2))])
            parts.append(selected(_search_wide_gaps(framed, query, target), slice(1, -1)))
    everything = concatenated(parts)
    return selected(everything, np.argsort(everything.target))


def _rising(matches: Matches, query_size: int, target_size: int) -> Matches:
    """The best matches that are in the same order in both sequences."""
    matches = _one_to_one(matches, np.zeros_like(matches.query), query_size, target_size)
    kept = np.ones(len(matches.query), np.bool_)
    ranks = np.arange(len(kept))
    for best in np.argsort(-matches.evidence, kind="stable"):
        if kept[best]:
            kept &= (ranks < best) == (matches.query < matches.query[best])
    return selected(matches, kept)
