"""Clones from the user's own table, whose probes are looked up in the contigs."""

from collections import Counter, defaultdict
from collections.abc import Collection

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.clones import Clone
from strandline.mapping.scaffolding.evidence import Library
from strandline.mapping.scaffolding.links import Source
from strandline.overlap.placement import place_reads
from strandline.strings.encoding import decode, other_strand
from strandline.strings.packed import Packed

_LONGEST_OLIGO = 60  # up to here a probe must match exactly
_LEAST_FIT = 0.25  # of a longer probe's length, as its score


def library_clones(assembly: Assembly, anchors: Collection[int], library: Library) -> list[Clone]:
    """A clone holds a contig's end if it hits the probe nearest to that end.

    Rows that several clones repeat come first, and then small ones, which are seldom chimeric.
    """
    along = defaultdict(list)
    for probe, (contig, position) in _locate(assembly, library.probes).items():
        if contig in anchors:
            along[contig].append((position, probe))
    ends_of = defaultdict(list)
    for contig, probes in along.items():
        ends_of[min(probes)[1]].append(2 * contig)
        ends_of[max(probes)[1]].append(2 * contig + 1)
    clones = []
    for name, row in zip(library.clones, library.hits):
        ends = tuple(sorted(end for probe in row.tolist() for end in ends_of[probe]))
        if len({end // 2 for end in ends}) > 1:
            clones.append(Clone(Source.HYBRIDIZATION, ends, name=name))
    twins = Counter(clone.ends for clone in clones)
    return sorted(clones, key=lambda clone: (-twins[clone.ends], len(clone.ends), clone.ends, clone.name))


def _locate(assembly: Assembly, probes: Packed) -> dict[int, tuple[int, int]]:
    """The contig and position of each probe that has one place."""
    sequences = [contig.sequence for contig in assembly.contigs]
    placed = place_reads(Packed.of_dna(sequences), probes)
    places = {}
    for probe, codes in enumerate(probes):
        if len(codes) > _LONGEST_OLIGO:
            if placed.unique[probe] and placed.score[probe] >= _LEAST_FIT * len(codes):
                places[probe] = int(placed.contig[probe]), int(placed.start[probe])
            continue
        strands = {decode(codes), other_strand(decode(codes))}
        found = {
            (contig, at)
            for contig, sequence in enumerate(sequences)
            for strand in strands
            if strand in sequence
            for at in (sequence.find(strand), sequence.rfind(strand))
        }
        if len(found) == 1:
            places[probe] = found.pop()
    return places
