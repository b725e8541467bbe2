"""Overlaps between contig ends, found from the sequences alone."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import edlib

from strandline.mapping.scaffolding.assembly import Assembly, Contig, Overlap

_SEED = 20  # the shortest overlap that counts with no other evidence
_LONGEST_WORD = 255  # of a de Bruijn assembler
_MOST_ENDS_A_SEED = 50
_LEAST_DISTINCT_TRIPLETS = 8
_SHORTEST_EXPECTED = 10  # the shortest overlap that counts where one is expected
_SHORTEST_INEXACT = 30
_PROBE = 200
_MOST_DIVERGENCE = 0.15


def draft_overlaps(contigs: Sequence[Contig]) -> list[Overlap]:
    """The graph that a draft came without. De Bruijn assemblers leave its overlaps on the contigs' ends."""
    assembly = Assembly(contigs)
    ends = [end for end in range(2 * len(contigs)) if contigs[end // 2].circular is not True]
    starting_with = defaultdict(list)
    for end in ends:
        if _is_distinctive(seed := assembly.entering(end, _SEED)):
            starting_with[seed].append(end)
    longest: dict[tuple[int, int], int] = {}
    for end in ends:
        tail = assembly.leaving(end, min(_LONGEST_WORD, assembly.length(end) - 1))
        for length in range(_SEED, len(tail) + 1):
            entries = starting_with.get(tail[-length:][:_SEED], [])
            for entry in entries if len(entries) <= _MOST_ENDS_A_SEED else []:
                if length < assembly.length(entry) and tail.endswith(assembly.entering(entry, length)):
                    longest[min(end, entry), max(end, entry)] = length
    return _of_the_word_length([Overlap(*pair, length) for pair, length in longest.items()])


def expected_overlap(left: str, right: str, gap: int, tolerance: int) -> int | None:
    """How many bases of `right` repeat the end of `left`, if they overlap about as the gap says."""
    longest = min(tolerance - gap, len(left) - 1, len(right) - 1)
    shortest = max(-gap - tolerance, _SHORTEST_EXPECTED)
    seed = right[:_SHORTEST_EXPECTED]
    exact = [
        length
        for length in range(shortest, longest + 1)
        if left.startswith(seed, len(left) - length) and left.endswith(right[:length])
    ]
    if exact and "N" not in seed:
        return min(exact, key=lambda length: abs(length + gap))
    return _inexact_overlap(left, right, shortest, longest) if -gap >= _SHORTEST_INEXACT else None


def _inexact_overlap(left: str, right: str, shortest: int, longest: int) -> int | None:
    probe = left[-min(_PROBE, max(shortest, _SHORTEST_INEXACT)) :]
    skipped = max(0, shortest - 2 * len(probe))
    if longest <= skipped:
        return None
    found = edlib.align(probe, right[skipped:longest], "HW", k=int(_MOST_DIVERGENCE * len(probe)))
    if found["editDistance"] < 0:
        return None
    length = skipped + found["locations"][0][1] + 1
    whole = edlib.align(left[-length:], right[:length], k=int(_MOST_DIVERGENCE * length))
    return length if whole["editDistance"] >= 0 else None


def _is_distinctive(seed: str) -> bool:
    triplets = {seed[at : at + 3] for at in range(len(seed) - 2)}
    return "N" not in seed and len(triplets) >= _LEAST_DISTINCT_TRIPLETS


def _of_the_word_length(overlaps: list[Overlap]) -> list[Overlap]:
    """Where most overlaps have one length, that is the assembler's word, and shorter ones are repeats."""
    for word, count in Counter(overlap.length for overlap in overlaps).most_common(1):
        if 2 * count > len(overlaps):
            return [overlap for overlap in overlaps if overlap.length >= word]
    return overlaps
