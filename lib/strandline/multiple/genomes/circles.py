"""Telling which records lie on circles, and opening all copies of a circle at the same place."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from strandline.multiple.genomes.comparison import compare_all
from strandline.multiple.genomes.matches import Joined
from strandline.multiple.genomes.projection import agreement, calmest, project
from strandline.multiple.genomes.reference import central_genome
from strandline.multiple.genomes.runs import Run
from strandline.multiple.genomes.stretch import Genome, Molecule, Stretch

_NEARLY_WHOLE = 0.85
_PARTIAL = 0.75
_SHORTEST_PART = 200


def with_partial_circles_open(samples: Sequence[Sequence[Molecule]]) -> list[list[Molecule]]:
    """A lone record far shorter than another is part of a circle, unless its own header says it is closed."""
    longest = max((len(molecules[0]) for molecules in samples if len(molecules) == 1), default=0)

    def is_partial(molecules: Sequence[Molecule]) -> bool:
        return len(molecules) == 1 and not molecules[0].closed and len(molecules[0]) < _PARTIAL * longest

    return [[replace(own[0], circular=False)] if is_partial(own) else list(own) for own in samples]


def find_circles(genomes: Sequence[Genome], shortest_block: int, threads: int) -> set[Molecule]:
    """The records, not yet marked circular, that are nearly whole copies of a circle.

    A record is a circle if a copy of it is known to be, or if another genome reads on across its ends.
    """
    numbered = dict(enumerate(genomes))
    reference = central_genome(numbered)
    copies = [[stretch.molecule] for stretch in genomes[reference]]
    crossed = set()
    for homology in compare_all(numbered, reference, shortest_block, threads).values():
        for runs in _by_source(homology.runs).values():
            target = _main_target(runs)
            size = genomes[reference][target].length
            if _NEARLY_WHOLE <= runs[0].query.length / size <= 1 / _NEARLY_WHOLE:
                copies[target].append(runs[0].query.molecule)
            if _crosses_ends([run for run in runs if run.target == target], size):
                crossed.add(target)
    return {
        molecule
        for target, molecules in enumerate(copies)
        if target in crossed or any(molecule.circular for molecule in molecules)
        for molecule in molecules
        if not molecule.circular
    }


def open_circles(
    genomes: Mapping[int, Genome], reference: int, shortest_block: int, threads: int
) -> dict[int, Genome]:
    """The genomes, with each of the reference's circles and its homologues opened at a conserved place."""
    targets = genomes[reference]
    circles = [index for index, target in enumerate(targets) if target.is_whole and target.molecule.circular]
    if not circles or len(genomes) == 1:
        return dict(genomes)
    homologies = compare_all(genomes, reference, shortest_block, threads)
    joined = Joined(targets)
    votes = agreement(list(homologies.values()), len(joined))
    origins = {
        index: calmest(votes[joined.starts[index] : joined.starts[index + 1] - 1]) for index in circles
    }
    opened = {
        number: _open_genome(genomes[number], homology.runs, targets, origins)
        for number, homology in homologies.items()
    }
    opened[reference] = [
        target.rolled(origins[index]) if index in origins else target for index, target in enumerate(targets)
    ]
    return {number: opened[number] for number in genomes}


def _open_genome(genome: Genome, runs: list[Run], targets: Genome, origins: Mapping[int, int]) -> Genome:
    by_source = _by_source(runs)
    homes = {source: _main_target(own) for source, own in by_source.items()}
    residents = Counter(homes.values())
    opened = []
    for source, stretch in enumerate(genome):
        home = homes.get(source, -1)
        own = [run for run in by_source.get(source, []) if run.target == home]
        offset = _origin_in(stretch, own, targets[home], origins[home]) if home in origins else 0
        if not 0 < offset < stretch.length:
            opened.append(stretch)
        elif stretch.is_whole and (
            stretch.molecule.circular
            or (residents[home] == 1 and _stays_whole(stretch, offset, targets[home]))
        ):
            opened.append(stretch.rolled(offset))
        else:
            opened += [stretch.part(0, offset), stretch.part(offset, stretch.length)]
    return opened


def _stays_whole(stretch: Stretch, offset: int, circle: Stretch) -> bool:
    """A partial genome is cut in two at the origin, unless one part would be too short to find its place."""
    shorter_part = min(offset, stretch.length - offset)
    return stretch.length >= _NEARLY_WHOLE * circle.length or shorter_part < _SHORTEST_PART


def _origin_in(stretch: Stretch, runs: list[Run], target: Stretch, origin: int) -> int:
    for run in runs:
        if run.target_span[0] <= origin <= run.target_span[1]:
            return run.on_source(project(run, target, origin))
    if not (stretch.is_whole and stretch.molecule.circular):
        # A contig may still pass the origin, by a gap between two of its runs.
        passing = [run for run in runs if run.target_span[0] > origin]
        return passing[0].on_source(passing[0].query_span[0]) if 0 < len(passing) < len(runs) else 0
    following = min(runs, key=lambda run: (run.target_span[0] - origin) % target.length)
    return following.on_source(following.query_span[0])


def _by_source(runs: list[Run]) -> dict[int, list[Run]]:
    grouped = defaultdict(list)
    for run in runs:
        grouped[run.source].append(run)
    return grouped


def _main_target(runs: list[Run]) -> int:
    matched: Counter[int] = Counter()
    for run in runs:
        matched[run.target] += run.matched
    return matched.most_common(1)[0][0]


def _crosses_ends(runs: list[Run], size: int) -> bool:
    """Whether the query goes straight from the last of these runs on the target to the first."""
    first, last = runs[0], runs[-1]
    slack = (1 - _NEARLY_WHOLE) * size
    along = sorted((run for run in runs if run.reverse == first.reverse), key=lambda run: run.query_span)
    return (
        any(before is last and after is first for before, after in pairwise(along))
        and first.query_span[0] - last.query_span[1] <= slack
        and first.target_span[0] + size - last.target_span[1] <= slack
    )
