"""The passes that take samples' records to an alignment in collinear blocks."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from statistics import median

from strandline.errors import TooLittleData
from strandline.multiple.genomes.blocks import GenomeAlignment, Replicon, join_collinear
from strandline.multiple.genomes.canonical import distinct_genomes
from strandline.multiple.genomes.circles import find_circles, with_partial_circles_open
from strandline.multiple.genomes.fill import align_tracks, method_for
from strandline.multiple.genomes.frame import find_landmark, in_frame
from strandline.multiple.genomes.kinship import LONGEST_JUDGED, strangers
from strandline.multiple.genomes.one_block import one_track
from strandline.multiple.genomes.replicons import assemble_replicons, largest_family
from strandline.multiple.genomes.segments import Track, cut_into_tracks
from strandline.multiple.genomes.stretch import Genome, Molecule, text_of, turned_over
from strandline.multiple.methods import MOST_SEQUENCES
from strandline.pairwise.scoring import DNA, Alphabet

log = logging.getLogger(__name__)

LONGEST_GENOME = 20_000_000
MOST_BASES = 1_000_000_000

_SHORTEST_BLOCKS = (100, 1000)  # between these, a thousandth of the genome


class OriginNotFound(ValueError):
    """No genome holds the sequence at which circles were to start."""


@dataclass(frozen=True)
class Options:
    alphabet: Alphabet = DNA
    method: str = "auto"
    collinear: bool = False
    detect_circles: bool = True
    shortest_block: int | None = None
    origin_sequence: str = ""
    # Groups of samples whose frame to follow; the first that is present leads.
    leaders: Sequence[Collection[str]] = ()
    threads: int = 1


def align_genomes(samples: Sequence[Sequence[Molecule]], options: Options) -> GenomeAlignment:
    """Each sample is one record or more, none of them empty."""
    _check_size(samples)
    shortest_block = options.shortest_block or _shortest_block(samples)
    copies = _distinct(with_partial_circles_open(samples), options, shortest_block)
    log.info("%d samples hold %d distinct genomes", len(samples), len(copies))
    tracks = _tracks(copies, options, shortest_block)
    method = method_for(tracks, options.alphabet) if options.method == "auto" else options.method
    replicons = align_tracks(tracks, copies, options.alphabet, method, options.threads)
    if options.alphabet is DNA:
        replicons = _framed(replicons, copies, options)
    replicons = [join_collinear(replicon) for replicon in replicons]
    log.info("%d collinear blocks", sum(len(replicon.blocks) for replicon in replicons))
    molecules = [view.molecule for genomes in copies for genome in genomes for view in genome]
    return GenomeAlignment(replicons, sorted(molecules, key=lambda each: each.sample), method, len(copies))


def _check_size(samples: Sequence[Sequence[Molecule]]) -> None:
    sizes = {molecules[0].sample: sum(map(len, molecules)) for molecules in samples}
    if not sizes:
        raise TooLittleData(
            "No sample has a sequence to align: each failed earlier, is empty or is all unknown."
        )
    if max(sizes.values()) > LONGEST_GENOME:
        name = max(sizes, key=sizes.__getitem__)
        raise TooLittleData(
            f"{name} has more than {LONGEST_GENOME:,} bases, too many to align. Leave it out."
        )
    if len(sizes) > MOST_SEQUENCES or sum(sizes.values()) > MOST_BASES:
        limits = f"{MOST_SEQUENCES:,} samples and {MOST_BASES:,} bases"
        raise TooLittleData(f"One alignment can hold {limits}. Split the dataset.")


def _shortest_block(samples: Sequence[Sequence[Molecule]]) -> int:
    size = median(sum(map(len, molecules)) for molecules in samples)
    return min(max(int(size) // 1000, _SHORTEST_BLOCKS[0]), _SHORTEST_BLOCKS[1])


def _distinct(
    samples: Sequence[Sequence[Molecule]], options: Options, shortest_block: int
) -> list[list[Genome]]:
    copies = distinct_genomes(samples, stranded=options.alphabet is DNA)
    all_circular = all(molecule.circular for molecules in samples for molecule in molecules)
    if options.alphabet is not DNA or not options.detect_circles or all_circular or len(copies) == 1:
        return copies
    circles = find_circles([genomes[0] for genomes in copies], shortest_block, options.threads)
    log.info("%d more records turn out to lie on circles", len(circles))
    if not circles:
        return copies
    for first, *others in copies:
        circles |= {
            twin.molecule for copy in others for view, twin in zip(first, copy) if view.molecule in circles
        }
    return distinct_genomes(
        [replace(each, circular=True) if each in circles else each for each in molecules]
        for molecules in samples
    )


def _tracks(copies: list[list[Genome]], options: Options, shortest_block: int) -> list[Track]:
    genomes = [same[0] for same in copies]
    if options.alphabet is not DNA:
        return [
            Track([dict(enumerate(genomes)) if options.collinear else _with_kin(genomes, options.alphabet)])
        ]
    if options.collinear:
        return [one_track(dict(enumerate(genomes)), shortest_block, options.threads)]
    counts = [len(same) for same in copies]
    tracks = cut_into_tracks(genomes, shortest_block, options.threads)
    family = largest_family(tracks, counts)
    if len(family) < len(genomes) and all(len(g) == 1 and g[0].length <= LONGEST_JUDGED for g in genomes):
        log.info("some sequences have no anchors; judging them by gapped alignment")
        return [one_track(_with_kin(genomes, DNA), shortest_block, options.threads)]
    if len(genomes) > 1 and sum(counts[number] for number in family) == 1:
        raise TooLittleData(
            "No two samples share a stretch of sequence. Give each kind of genome a dataset of its own, "
            "or set `align: collinear` to true to align them all the same."
        )
    return assemble_replicons([track for track in tracks if track.segments[0].keys() <= family], counts)


def _with_kin(genomes: list[Genome], alphabet: Alphabet) -> dict[int, Genome]:
    views = [[genome, turned_over(genome)] if alphabet is DNA else [genome] for genome in genomes]
    unrelated = strangers([[alphabet.encode(text_of(view)) for view in own] for own in views], alphabet)
    return {number: genome for number, genome in enumerate(genomes) if number not in unrelated}


def _framed(replicons: list[Replicon], copies: list[list[Genome]], options: Options) -> list[Replicon]:
    aligned = {sample for replicon in replicons for block in replicon.blocks for sample in block.rows}
    landmark = None
    if options.origin_sequence:
        molecules = [view.molecule for same in copies for view in same[0] if view.molecule.sample in aligned]
        landmark = find_landmark(molecules, options.origin_sequence)
        if landmark is None:
            raise OriginNotFound(options.origin_sequence)
    return [in_frame(replicon, landmark, [*options.leaders, aligned]) for replicon in replicons]
