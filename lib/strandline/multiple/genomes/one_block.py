"""Whole genomes in one segment, whatever their gene order."""

from collections.abc import Mapping

from strandline.multiple.genomes.circles import open_circles
from strandline.multiple.genomes.comparison import compare_all
from strandline.multiple.genomes.kinship import kin_strand
from strandline.multiple.genomes.matches import Joined
from strandline.multiple.genomes.reference import central_genome
from strandline.multiple.genomes.runs import Run, find_homology
from strandline.multiple.genomes.segments import Track
from strandline.multiple.genomes.stretch import Genome, Stretch
from strandline.pairwise.scoring import DNA


def one_track(genomes: Mapping[int, Genome], shortest_block: int, threads: int) -> Track:
    """Each record takes the strand, origin and place of most of its matches with the central genome."""
    reference = central_genome(genomes)
    genomes = open_circles(genomes, reference, shortest_block, threads)
    frame = {**genomes, reference: _with_other_replicons(genomes, reference, shortest_block)}
    targets = frame[reference]
    segment = {reference: genomes[reference]}
    for number, homology in compare_all(frame, reference, shortest_block, threads).items():
        placed = [
            _placed(stretch, [run for run in homology.runs if run.source == source], targets)
            for source, stretch in enumerate(genomes[number])
        ]
        segment[number] = [stretch for _, stretch in sorted(placed, key=lambda pair: pair[0])]
    return Track([segment], len(targets) == 1 and targets[0].molecule.circular)


def _with_other_replicons(genomes: Mapping[int, Genome], reference: int, shortest_block: int) -> Genome:
    """The reference, and then one copy of each segment or plasmid that it lacks."""
    frame = genomes[reference]
    for number, genome in genomes.items():
        if number != reference and len(genome) > 1:
            placed = {run.source for run in find_homology(genome, Joined(frame), shortest_block).runs}
            if placed:
                frame = frame + [stretch for source, stretch in enumerate(genome) if source not in placed]
    return frame


def _placed(stretch: Stretch, runs: list[Run], targets: Genome) -> tuple[tuple[int, int], Stretch]:
    if runs:
        longest = max(runs, key=lambda run: run.matched)
        reverse = sum(run.matched if run.reverse else -run.matched for run in runs) > 0
        return (longest.target, longest.target_span[0]), stretch.flipped() if reverse else stretch
    # Without evidence, a record keeps the strand that it came on, relative to the centre's.
    strands = [stretch._replace(reverse=reverse) for reverse in (targets[0].reverse, not targets[0].reverse)]
    best = kin_strand([DNA.encode(strand.text) for strand in strands], DNA.encode(targets[0].text))
    return (len(targets), 0), strands[best]
