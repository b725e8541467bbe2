"""Contigs that got no place, and which of them a bridge already spells."""

from collections.abc import Iterator, Sequence

import edlib

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.layout import Redundant, Scaffold
from strandline.mapping.scaffolding.ordering import PhysicalMap
from strandline.mapping.scaffolding.parts import Piece

_LONGEST = 10_000
_SEED, _SEEDS = 16, 5
_MOST_DIVERGENCE = 0.03


def unplaced_contigs(assembly: Assembly, scaffolds: Sequence[Scaffold]) -> list[int]:
    placed = {part.entry // 2 for scaffold in scaffolds for part in scaffold.parts if isinstance(part, Piece)}
    return [contig for contig in range(len(assembly.contigs)) if contig not in placed]


def redundant_contigs(
    assembly: Assembly, physical: PhysicalMap, scaffolds: Sequence[Scaffold]
) -> list[Redundant]:
    """A contig on the way to a free end may be a copy still to be placed, so it must be spelled exactly."""
    found = []
    for contig in unplaced_contigs(assembly, scaffolds):
        if assembly.length(2 * contig) <= _LONGEST and not assembly.contigs[contig].circular:
            place = min(_places(assembly, contig, scaffolds), key=lambda each: each.edits, default=None)
            if place and not (place.edits and _leads_to_free_end(assembly, physical, contig)):
                found.append(place)
    return found


def _places(assembly: Assembly, contig: int, scaffolds: Sequence[Scaffold]) -> Iterator[Redundant]:
    length = assembly.length(2 * contig)
    for entry in (2 * contig, 2 * contig + 1):
        text = assembly.entering(entry)
        seeds = [text[at : at + _SEED] for at in range(0, length, 1 + length // _SEEDS)]
        for scaffold, start, window in _around_joins(scaffolds, length):
            if any(seed in window for seed in seeds):
                found = edlib.align(text, window, "HW", "locations", k=int(_MOST_DIVERGENCE * length))
                if found["editDistance"] >= 0:
                    position = (start + found["locations"][0][0]) % len(scaffold.sequence)
                    yield Redundant(entry, scaffold, position, found["editDistance"])


def _around_joins(scaffolds: Sequence[Scaffold], margin: int) -> Iterator[tuple[Scaffold, int, str]]:
    for scaffold in scaffolds:
        sequence = scaffold.sequence
        for _, start, end in scaffold.joins:
            first = max(0, start - margin)
            wrapped = sequence[: max(0, end + margin - len(sequence))] if scaffold.circular else ""
            yield scaffold, first, sequence[first : end + margin] + wrapped


def _leads_to_free_end(assembly: Assembly, physical: PhysicalMap, contig: int) -> bool:
    reached = (end for side in (0, 1) for end in assembly.reach(2 * contig + side, physical.anchors).gaps)
    return any(
        end // 2 in physical.anchors and end // 2 != contig and end not in physical.partner for end in reached
    )
