"""Links from relatives: contig ends that face each other in another sample's genome."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from strandline.arrays import Codes
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.evidence import Relative
from strandline.mapping.scaffolding.guides import Match, find_matches
from strandline.mapping.scaffolding.links import Link, Sighting, Source
from strandline.pairwise.hits import Index

LONGEST_STRETCH = 50_000  # between two ends, in the relative and unmatched in the contigs together

_DISTANCE_FLOOR = 0.01  # relatives nearer than this are trusted about alike
_HALVING_STRETCH = 10_000  # a vote across this many bases counts half
_SECOND_COPY = 0.8  # of a match's score
_TELLING_SPAN = 1500  # a shorter match at the end of a long contig may be a mobile element
_LEAST_SHARE = 0.3  # of its contig, that a shorter match must cover
_LEAST_TOLERANCE = 50
_DRIFT = 0.1


class Relatives:
    """All their sequences are numbered through as guides. A circle's runs on past its origin."""

    def __init__(self, assembly: Assembly, index: Index, relatives: Sequence[Relative], threads: int) -> None:
        self._assembly, self._relatives = assembly, relatives
        self.guides: list[Codes] = []
        self.matches: list[list[Match]] = []
        self._owner: list[int] = []
        self._period: list[int] = []
        for number, relative in enumerate(relatives):
            first = len(self.guides)
            for codes, circular in zip(relative.sequences, relative.circular):
                self.guides.append(np.concatenate([codes, codes[:LONGEST_STRETCH]]) if circular else codes)
                self.matches.append([])
                self._owner.append(number)
                self._period.append(len(codes) if circular else 0)
            for match in find_matches(index, relative.sequences, threads):
                self.matches[first + match.guide].append(match._replace(guide=first + match.guide))

    def names_behind(self, link: Link) -> list[str]:
        owners = sorted({self._owner[sighting.guide] for sighting in link.sightings})
        return [self._relatives[owner].name for owner in owners]

    def links_among(self, anchors: Collection[int]) -> list[Link]:
        """A link's support is its relatives' votes. The nearest relative's, across no gap, is 1."""
        votes = defaultdict(list)
        nearest = self._relatives[0].distance + _DISTANCE_FLOOR
        for number, relative in enumerate(self._relatives):
            for left, right in self._facing(number, anchors):
                stretch = max(0, right.start - left.end) + left.after + right.before
                if stretch <= LONGEST_STRETCH:
                    trust = (nearest / (relative.distance + _DISTANCE_FLOOR)) ** 0.5
                    vote = trust / (1 + stretch / _HALVING_STRETCH)
                    ends, sighting = left.up_to(right)
                    votes[ends].append((vote, sighting))
        return [_link(*ends, cast) for ends, cast in sorted(votes.items())]

    def _facing(self, relative: int, anchors: Collection[int]) -> list[tuple[Match, Match]]:
        """Neighbouring matches, of which the first leaves its contig and the second enters one."""
        by_contig = defaultdict(list)
        for guide, owner in enumerate(self._owner):
            for match in self.matches[guide] if owner == relative else []:
                if match.entry // 2 in anchors:
                    by_contig[match.entry // 2].append(match)
        outermost = {}
        for contig, matches in by_contig.items():
            if telling := _telling(matches, self._assembly.length(2 * contig)):
                for end in (2 * contig, 2 * contig + 1):
                    outermost[end] = min(telling, key=lambda match: _beyond(match, end))
        by_guide = defaultdict(list)
        for match in sorted(set(outermost.values())):
            by_guide[match.guide].append(match)
        return [
            (left, right)
            for guide, matches in by_guide.items()
            for left, right, as_found in _neighbours(matches, self._period[guide])
            if outermost[left.entry ^ 1] == left and outermost[right.entry] == as_found
        ]


def _beyond(match: Match, end: int) -> int:
    """The contig's bases between a match and one of its ends."""
    return match.before if end == match.entry else match.after


def _telling(matches: list[Match], length: int) -> list[Match]:
    """A contig's matches in one relative that are long enough to place it, and have no second copy."""

    def is_copy(match: Match, other: Match) -> bool:
        ends = (match.entry, match.entry ^ 1)
        shared = length - sum(max(_beyond(match, end), _beyond(other, end)) for end in ends)
        return other != match and 2 * shared > match.span and other.score >= _SECOND_COPY * match.score

    long = [match for match in matches if match.span >= min(_TELLING_SPAN, _LEAST_SHARE * length)]
    return [match for match in long if not any(is_copy(match, other) for other in long)]


def _neighbours(matches: list[Match], period: int) -> list[tuple[Match, Match, Match]]:
    """Each match with the next, the latter both as placed after it and as it was found."""
    pairs = [(left, right, right) for left, right in pairwise(matches)]
    if period:
        first = matches[0]
        pairs.append((matches[-1], first._replace(start=first.start + period, end=first.end + period), first))
    return pairs


def _link(first: int, second: int, votes: list[tuple[float, Sighting]]) -> Link:
    sightings = tuple(sighting for _, sighting in sorted(votes, reverse=True))
    gap = sightings[0].end - sightings[0].start
    tolerance = _LEAST_TOLERANCE + round(_DRIFT * abs(gap))
    return Link(first, second, Source.RELATIVES, sum(vote for vote, _ in votes), gap, tolerance, sightings)
