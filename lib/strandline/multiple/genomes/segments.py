"""Cutting genomes into segments: sets of homologous stretches that can be aligned from end to end.

All genomes are laid on a central one, which is cut wherever any of them breaks off. What is left of the
others is laid on a new centre, and so on, so that sequence which the first centre lacks is aligned too.
"""

import logging
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from strandline.arrays import Ints
from strandline.multiple.genomes.breakpoints import SLACK, RunEnds, fewest_cuts
from strandline.multiple.genomes.circles import open_circles
from strandline.multiple.genomes.comparison import compare_all
from strandline.multiple.genomes.matches import Joined, find_matches
from strandline.multiple.genomes.projection import agreement, calmest, project
from strandline.multiple.genomes.reference import central_genome
from strandline.multiple.genomes.runs import Run
from strandline.multiple.genomes.stretch import Genome, Segment, Stretch

log = logging.getLogger(__name__)

_MOST_ROUNDS = 40
_FRUITLESS_ROUNDS = 3
_LONGEST_SEGMENT = 100_000


@dataclass
class Track:
    """Segments in a row, which close into a circle if `circular`."""

    segments: list[Segment]
    circular: bool = False

    @property
    def is_shared(self) -> bool:
        return any(len(segment) > 1 for segment in self.segments)


def cut_into_tracks(genomes: Sequence[Genome], shortest_block: int, threads: int) -> list[Track]:
    """Every base of every genome lies in exactly one segment."""
    tracks: list[Track] = []
    left = dict(enumerate(genomes))
    fruitless = 0
    for round_number in range(_MOST_ROUNDS):
        least = shortest_block if round_number else 0
        pool = {n: kept for n, genome in left.items() if (kept := [s for s in genome if s.length >= least])}
        if len(pool) < 2 or fruitless == _FRUITLESS_ROUNDS:
            break
        found, rest = _lay_on_centre(pool, shortest_block, threads)
        left = {n: rest.get(n, []) + [s for s in genome if s.length < least] for n, genome in left.items()}
        fruitless = 0 if any(track.is_shared for track in found) else fruitless + 1
        tracks += found
    return tracks + [
        _track_of(number, stretch, [0, stretch.length]) for number in left for stretch in left[number]
    ]


def _lay_on_centre(
    genomes: Mapping[int, Genome], shortest_block: int, threads: int
) -> tuple[list[Track], dict[int, Genome]]:
    """A track for each stretch of the central genome, and the others' stretches that found no place."""
    reference = central_genome(genomes)
    genomes = open_circles(genomes, reference, shortest_block, threads)
    targets = genomes[reference]
    homologies = compare_all(genomes, reference, shortest_block, threads)
    ends = {number: RunEnds(homology.runs, targets) for number, homology in homologies.items()}
    orphans = [genomes[number] for number, homology in homologies.items() if not homology.runs]
    _save_overhangs_for(orphans, list(ends.values()), shortest_block)
    cuts = fewest_cuts(ends.values(), targets)
    runs = {number: own.grown(cuts, shortest_block) for number, own in ends.items()}

    joined = Joined(targets)
    votes = agreement(list(homologies.values()), len(joined))
    cuts = [sorted([*own, *_cuts_for_size(own, votes[start:])]) for own, start in zip(cuts, joined.starts)]
    tracks = [_track_of(reference, target, own) for target, own in zip(targets, cuts)]
    for number, own_runs in runs.items():
        for run in own_runs:
            for index, piece in _pieces(run, targets[run.target], cuts[run.target]):
                tracks[run.target].segments[index].setdefault(number, []).append(piece)
    log.info(
        "laid %d runs of %d genomes on %s, in %d segments",
        sum(map(len, runs.values())),
        len(runs),
        targets[0].molecule.sample,
        sum(len(track.segments) for track in tracks),
    )
    return tracks, {number: _left_over(genomes[number], own) for number, own in runs.items()}


def _save_overhangs_for(orphans: list[Genome], ends: list[RunEnds], shortest_block: int) -> None:
    """A partial genome beyond the end of the centre can be placed, next round, by what overhangs that end."""
    if orphans and (overhangs := [stretch for own in ends for stretch in own.overhangs(shortest_block)]):
        target = Joined(overhangs)
        if any(find_matches(Joined(orphan), target).length.sum() >= shortest_block for orphan in orphans):
            for own in ends:
                own.give_up_overhangs(shortest_block)


def _track_of(number: int, stretch: Stretch, cuts: list[int]) -> Track:
    segments = [{number: [stretch.part(start, end)]} for start, end in pairwise(cuts)]
    return Track(segments, stretch.is_whole and stretch.molecule.circular)


def _cuts_for_size(cuts: list[int], votes: Ints) -> Iterator[int]:
    """Short segments keep memory low and give threads their work."""
    half = _LONGEST_SEGMENT // 2
    for start, end in pairwise(cuts):
        while end - start > _LONGEST_SEGMENT + half:
            start += half + calmest(votes[start + half : start + _LONGEST_SEGMENT])
            yield start


def _pieces(run: Run, target: Stretch, cuts: list[int]) -> Iterator[tuple[int, Stretch]]:
    """The parts of the run's query, each with the number of its segment."""
    start, end = run.target_span
    inner = cuts[bisect_right(cuts, start + SLACK) : bisect_left(cuts, end - SLACK)]
    offsets = [run.query_span[0], *(project(run, target, cut) for cut in inner), run.query_span[1]]
    for (left, right), (first, last) in zip(pairwise([start, *inner, end]), pairwise(offsets)):
        if first < last:
            yield bisect_right(cuts, (left + right) // 2) - 1, run.query.part(first, last)


def _left_over(genome: Genome, runs: list[Run]) -> Genome:
    edges = [[0, stretch.length] for stretch in genome]
    for run in runs:
        edges[run.source] += map(run.on_source, run.query_span)
    return [
        stretch.part(start, end)
        for stretch, own in zip(genome, map(sorted, edges))
        for start, end in zip(own[::2], own[1::2])
        if start < end
    ]
