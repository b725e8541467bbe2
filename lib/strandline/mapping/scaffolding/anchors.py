"""Which contigs occur once in the genome. Only their ends can be probes."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from strandline.mapping.scaffolding.assembly import Assembly

MOST_ANCHORS = 2500  # the matrix is written in full, so it grows with the square of this

_REPEAT_DEPTH = 1.5  # times the usual depth
_STRAY_DEPTH = 0.5
_STEADY_LENGTH = 1000  # from here on, an unusual depth may be that of another replicon
_LONGEST_COMMON_REPEAT = 10_000


def usual_depths(assembly: Assembly) -> list[float]:
    """For each contig, the depth of one copy: the median, by length, of the contigs connected to it."""
    usual = [0.0] * len(assembly.contigs)
    for component in assembly.components():
        depth = median_depth(assembly, component)
        for contig in component:
            usual[contig] = depth
    return usual


def median_depth(assembly: Assembly, contigs: Iterable[int]) -> float:
    ranked = sorted((assembly.depth(2 * contig), assembly.length(2 * contig)) for contig in contigs)
    totals = list(accumulate(length for _, length in ranked))
    return next(depth for (depth, _), total in zip(ranked, totals) if 2 * total >= totals[-1])


def likely_anchors(assembly: Assembly, shortest: int) -> set[int]:
    """The open contigs that neither depth nor branching shows to be repeats or strays."""
    usual = usual_depths(assembly)
    found = [
        number
        for number, contig in enumerate(assembly.contigs)
        if not contig.circular
        and len(contig.sequence) >= shortest
        and _looks_single(assembly, number, usual[number])
    ]
    return set(longest_of(assembly, found))


def longest_of(assembly: Assembly, contigs: Sequence[int]) -> list[int]:
    return sorted(sorted(contigs, key=lambda contig: -assembly.length(2 * contig))[:MOST_ANCHORS])


def _looks_single(assembly: Assembly, contig: int, usual: float) -> bool:
    length, depth = assembly.length(2 * contig), assembly.depth(2 * contig)
    branching_ends = sum(len(assembly.neighbours[2 * contig + side]) > 1 for side in (0, 1))
    if not depth:
        return branching_ends < 2
    if length < _STEADY_LENGTH:
        return _STRAY_DEPTH * usual <= depth <= _REPEAT_DEPTH * usual
    return depth <= _REPEAT_DEPTH * usual or branching_ends < (2 if length > _LONGEST_COMMON_REPEAT else 1)
