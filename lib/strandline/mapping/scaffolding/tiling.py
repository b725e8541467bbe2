"""The second pass: repeat copies and tiny contigs go where a relative has them, with N between."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.end_overlaps import expected_overlap
from strandline.mapping.scaffolding.guides import Match
from strandline.mapping.scaffolding.links import Link, Sighting
from strandline.mapping.scaffolding.parts import UNMEASURED, Bridge, Filling, Gap, Part, Piece

_LONGEST_ESTIMATE = 10_000  # a relative's word for more missing bases than this is not taken
_LEAST_COVERED = 0.6  # of a contig, by its match
_OVERLAP_WINDOW = 2000


def tile_gap(
    assembly: Assembly, link: Link, matches: Sequence[Match], has_spare: Callable[[int], bool]
) -> Bridge:
    """Lay the contigs that match the link's first sighting between its ends."""
    sighting = link.sightings[0]
    parts: list[Part] = []
    end, reached = link.first, sighting.start
    laid = set()
    for start, entry in _candidates(assembly, sighting, matches):
        stop = start + assembly.length(entry)
        if stop <= reached or entry // 2 in laid or not has_spare(entry // 2):
            continue
        before = _meet(assembly, end, entry, start - reached, link.tolerance)
        after = _meet(assembly, entry ^ 1, link.second, sighting.end - stop, link.tolerance)
        if before and after:
            parts += [*before.parts, Piece(entry, before.skip)]
            end, reached = entry ^ 1, stop
            laid.add(entry // 2)
    last = _meet(assembly, end, link.second, sighting.end - reached, link.tolerance) or UNMEASURED
    return Bridge(Filling.CONTIGS if parts else last.filling, (*parts, *last.parts), skip=last.skip)


def meet_by_overlap(assembly: Assembly, first: int, second: int, gap: int, tolerance: int) -> Bridge | None:
    window = max(_OVERLAP_WINDOW, 2 * (tolerance - gap))
    overlap = expected_overlap(
        assembly.leaving(first, window), assembly.entering(second, window), gap, tolerance
    )
    return None if overlap is None else Bridge(Filling.OVERLAP, skip=overlap)


def _meet(assembly: Assembly, first: int, second: int, gap: int, tolerance: int) -> Bridge | None:
    """None if the two should overlap and do not."""
    if overlapping := meet_by_overlap(assembly, first, second, gap, tolerance):
        return overlapping
    if gap <= 0:
        return None
    return Bridge(Filling.NONE, (Gap(gap, estimated=True),)) if gap <= _LONGEST_ESTIMATE else UNMEASURED


def _candidates(assembly: Assembly, sighting: Sighting, matches: Sequence[Match]) -> list[tuple[int, int]]:
    """Where each well matched contig would start along the sighting, and the end that it is entered by."""
    _, *limits, _ = sighting.turned() if sighting.reverse else sighting
    first = bisect_left(matches, limits[0] - _OVERLAP_WINDOW, key=lambda match: match.start)
    last = bisect_left(matches, limits[1] + _OVERLAP_WINDOW, key=lambda match: match.start)
    found = []
    for match in matches[first:last]:
        start, entry = match.start - match.before, match.entry
        if sighting.reverse:
            start, entry = -(match.end + match.after), entry ^ 1
        length = assembly.length(entry)
        if sighting.start - length < start < sighting.end and match.span >= _LEAST_COVERED * length:
            found.append((start, entry))
    return sorted(found)
