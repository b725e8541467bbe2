"""Contigs that got no place because a bridge already spells them."""

from collections.abc import Collection, Iterator, Sequence

import edlib

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.layout import Redundant, Scaffold

_LONGEST = 10_000
_SEED, _SEEDS = 16, 5
_MOST_DIVERGENCE = 0.03


def spelled_at(assembly: Assembly, contig: int, scaffolds: Sequence[Scaffold]) -> Redundant | None:
    """The best place at a join of these scaffolds that spells the whole contig, if there is one."""
    length = assembly.length(2 * contig)
    if length > _LONGEST or assembly.contigs[contig].circular:
        return None
    places = []
    strands = {entry: assembly.entering(entry) for entry in (2 * contig, 2 * contig + 1)}
    for number, start, window in _around_joins(scaffolds, length):
        for entry, text in strands.items():
            if any(text[at : at + _SEED] in window for at in range(0, length, 1 + length // _SEEDS)):
                found = edlib.align(text, window, "HW", "locations", k=int(_MOST_DIVERGENCE * length))
                if found["editDistance"] >= 0:
                    position = (start + found["locations"][0][0]) % len(scaffolds[number].sequence)
                    places.append(Redundant(entry, number, position, found["editDistance"]))
    return min(places, key=lambda place: place.edits, default=None)


def awaits_a_place(
    assembly: Assembly, contig: int, anchors: Collection[int], joined: Collection[int]
) -> bool:
    """Whether a contig lies on the way to an end that is still free, and so may be a copy not yet placed."""
    reached = (end for side in (0, 1) for end in assembly.reach(2 * contig + side, anchors).gaps)
    return any(end // 2 in anchors and end // 2 != contig and end not in joined for end in reached)


def _around_joins(scaffolds: Sequence[Scaffold], margin: int) -> Iterator[tuple[int, int, str]]:
    for number, scaffold in enumerate(scaffolds):
        sequence = scaffold.sequence
        for _, start, end in scaffold.joins:
            first = max(0, start - margin)
            wrapped = sequence[: max(0, end + margin - len(sequence))] if scaffold.circular else ""
            yield number, first, sequence[first : end + margin] + wrapped
