"""Links from long reads: anchors that follow each other along a read."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import edlib

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.guides import Match, find_matches
from strandline.mapping.scaffolding.links import Link, Sighting, Source
from strandline.pairwise.hits import Index
from strandline.strings.encoding import decode, encode
from strandline.strings.packed import Packed

_SHORTEST_MATCH = 200
_LEAST_OVERHANG = 200  # allowed unmatched, as seeds are sparse in a noisy read
_MOST_OVERHANG = 1500
_FEWEST_OFF_GRAPH = 2  # one read may be a chimera
_FEWEST_FOR_CONSENSUS = 3
_LONGEST_SLIP = 4
_LEAST_TOLERANCE = 60
_DRIFT = 0.1  # of a noisy read's length


class LongReads:
    def __init__(self, assembly: Assembly, index: Index, reads: Packed, threads: int) -> None:
        self._assembly, self._index, self.reads = assembly, index, reads
        lengths = reads.lengths.tolist()
        matches = _rejoined(find_matches(index, reads, threads))
        self._matches = [match for match in matches if _is_whole(match, lengths[match.guide])]

    def links_among(self, anchors: set[int]) -> list[Link]:
        seen = defaultdict(list)
        for left, right in pairwise(match for match in self._matches if match.entry // 2 in anchors):
            ends, sighting = left.up_to(right)
            if left.guide == right.guide and left.end < right.end and ends[0] != ends[1]:
                seen[ends].append(sighting)
        links = [_link(*ends, sightings) for ends, sightings in sorted(seen.items())]
        return [
            link
            for link in links
            if link.support >= _FEWEST_OFF_GRAPH or self._assembly.has_path(*link.ends, link.widest_gap)
        ]

    def with_indels_mended(self, text: str) -> str:
        """A consensus errs by short indels, and one repeat copy differs from the next by substitutions.

        So where a contig matches the text, it settles the former and leaves the latter.
        """
        pieces, reached = [], 0
        for match in find_matches(self._index, Packed.of_dna([text]), threads=1):
            stop = self._assembly.length(match.entry) - match.after
            model = self._assembly.entering(match.entry, stop)[match.before :]
            for start, end, bases in _short_indels(text[match.start : match.end], model):
                if match.start + start >= reached:
                    pieces += [text[reached : match.start + start], bases]
                    reached = match.start + end
            pieces.append(text[reached : match.end])
            reached = max(reached, match.end)
        return "".join([*pieces, text[reached:]])


def consensus(texts: list[str]) -> str:
    """The first of these stretches of reads, polished by all of them."""
    if len(texts) < _FEWEST_FOR_CONSENSUS:
        return texts[0]
    from strandline.superstring.noisy.passes import polish_stretch

    return decode(polish_stretch(encode(texts[0]), Packed.of_dna(texts)))


def _short_indels(text: str, model: str) -> Iterator[tuple[int, int, str]]:
    """The stretches of the text that the model has longer or shorter, with what the model has there."""
    at = in_model = 0
    for digits, step in re.findall(r"(\d+)(\D)", edlib.align(text, model, task="path")["cigar"]):
        ours, theirs = int(digits) * (step != "D"), int(digits) * (step != "I")
        if step in "ID" and int(digits) <= _LONGEST_SLIP:
            yield at, at + ours, model[in_model : in_model + theirs]
        at, in_model = at + ours, in_model + theirs


def _rejoined(matches: list[Match]) -> list[Match]:
    """Matches that a poor stretch of the read has cut in two, made one again."""
    whole: list[Match] = []
    latest: dict[tuple[int, int], int] = {}
    for match in matches:
        place = latest.get((match.guide, match.entry))
        if place is not None and _continues(earlier := whole[place], match):
            whole[place] = earlier._replace(end=match.end, after=match.after)
        else:
            latest[match.guide, match.entry] = len(whole)
            whole.append(match)
    return whole


def _continues(earlier: Match, later: Match) -> bool:
    along_read, along_contig = later.end - earlier.end, earlier.after - later.after
    return along_contig > 0 and abs(along_read - along_contig) <= _LEAST_TOLERANCE + 2 * _DRIFT * along_read


def _is_whole(match: Match, read_length: int) -> bool:
    """Whether the match runs to the end of the read or the contig on both sides, as a repeat's does not."""
    unmatched = max(min(match.start, match.before), min(read_length - match.end, match.after))
    allowed = min(_MOST_OVERHANG, max(_LEAST_OVERHANG, match.span / 3))
    return match.span >= _SHORTEST_MATCH and unmatched <= allowed


def _link(first: int, second: int, sightings: list[Sighting]) -> Link:
    """The reads that agree with the median gap, the most typical first."""
    gap = sorted(each.end - each.start for each in sightings)[len(sightings) // 2]
    tolerance = _LEAST_TOLERANCE + round(_DRIFT * abs(gap))
    ranked = sorted((abs(each.end - each.start - gap), each) for each in sightings)
    agreeing = tuple(each for error, each in ranked if error <= 2 * tolerance)
    return Link(first, second, Source.LONG_READS, len(agreeing), gap, tolerance, agreeing)
