"""Which contigs occur once in the genome. Only their ends can be probes."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from strandline.mapping.scaffolding.assembly import Assembly

MOST_ANCHORS = 2500  # the matrix is written in full, so it grows with the square of this

_REPEAT_DEPTH = 1.5  # times the usual depth
_STRAY_DEPTH = 0.5
_UNEVEN = 2.5  # between the quartiles of depth, as after amplification
_STEADY_LENGTH = 1000  # from here on, an unusual depth may be that of another replicon
_LONGEST_COMMON_REPEAT = 10_000
_LONGEST_TIP = 500


def depth_quantile(assembly: Assembly, contigs: Iterable[int], share: float = 0.5) -> float:
    """The depth below which this share of the contigs' bases lie."""
    ranked = sorted((assembly.depth(2 * contig), assembly.length(2 * contig)) for contig in contigs)
    totals = list(accumulate(length for _, length in ranked))
    return next(depth for (depth, _), total in zip(ranked, totals) if total >= share * totals[-1])


def usual_depths(assembly: Assembly) -> list[float]:
    """For each contig, the depth of one copy among those connected to it, or among all if they are tiny."""
    usual = [_steady_depth(assembly, range(len(assembly.contigs)))] * len(assembly.contigs)
    for component in assembly.components():
        if sum(assembly.length(2 * contig) for contig in component) >= _STEADY_LENGTH:
            depth = _steady_depth(assembly, component)
            for contig in component:
                usual[contig] = depth
    return usual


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


def doubtful_anchors(assembly: Assembly, anchors: Iterable[int]) -> set[int]:
    """Short and deep: either part of a repeat, or of a plasmid. Only links from reads can show the latter."""
    usual = usual_depths(assembly)
    return {
        contig
        for contig in anchors
        if 0 < _REPEAT_DEPTH * usual[contig] < assembly.depth(2 * contig)
        and assembly.length(2 * contig) <= _LONGEST_COMMON_REPEAT
        and assembly.neighbours[2 * contig]
        and assembly.neighbours[2 * contig + 1]
    }


def longest_of(assembly: Assembly, contigs: Sequence[int]) -> list[int]:
    return sorted(sorted(contigs, key=lambda contig: -assembly.length(2 * contig))[:MOST_ANCHORS])


def _steady_depth(assembly: Assembly, contigs: Sequence[int]) -> float:
    """The median depth, or 0 if depth is too uneven to tell copies by."""
    low, middle, high = (depth_quantile(assembly, contigs, share) for share in (0.25, 0.5, 0.75))
    return middle if high <= _UNEVEN * low else 0.0


def _looks_single(assembly: Assembly, contig: int, usual: float) -> bool:
    length, depth = assembly.length(2 * contig), assembly.depth(2 * contig)
    ways = {end: _ways_out(assembly, end) for end in (2 * contig, 2 * contig + 1)}
    fewest, most = sorted(map(len, ways.values()))
    if length < _STEADY_LENGTH and any(end ^ 1 in each and len(each) > 1 for end, each in ways.items()):
        return False  # the unit of a tandem repeat
    if not usual:
        # Two contigs that can go nowhere else must each be followed by a copy of this one.
        dependants = [sum(len(assembly.neighbours[entry]) == 1 for entry in each) for each in ways.values()]
        return max(dependants) < 2 or fewest < 2
    if length >= _STEADY_LENGTH:
        return depth <= _REPEAT_DEPTH * usual or most < 2
    if not most:
        return depth >= _STRAY_DEPTH**2 * usual
    is_stray = any(
        _forks_without_repeating(assembly, entry, usual) for each in ways.values() for entry in each
    )
    return not is_stray and _STRAY_DEPTH * usual <= depth <= _REPEAT_DEPTH * usual


def _forks_without_repeating(assembly: Assembly, end: int, usual: float) -> bool:
    """The branches off a single-copy contig are alleles or errors."""
    is_single = assembly.length(end) >= _STEADY_LENGTH and assembly.depth(end) <= _REPEAT_DEPTH * usual
    return is_single and len(assembly.neighbours[end]) > 1


def _ways_out(assembly: Assembly, end: int) -> list[int]:
    """Tips do not count. Nor do short contigs, beside one longer than repeats commonly are."""
    is_long = assembly.length(end) > _LONGEST_COMMON_REPEAT
    return [
        entry
        for entry in assembly.neighbours[end]
        if assembly.length(entry) > _LONGEST_TIP or (assembly.neighbours[entry ^ 1] and not is_long)
    ]
