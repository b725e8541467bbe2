"""Several links at one end: either they reach contigs that lie in a row, or the contig is a repeat."""

from collections import deque
from collections.abc import Callable, Collection

from strandline.mapping.scaffolding.anchors import doubtful_anchors
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.links import Link, by_end, merged

DOMINANCE = 4  # a link outvotes one with less than this part of its support

_SURELY_MEASURED = 2000  # bases, over which a contig's depth tells its number of copies
_REPEAT_DEPTH = 1.35  # times that of the contigs that it leads to


def settle_anchors(
    assembly: Assembly, anchors: set[int], links_among: Callable[[set[int]], list[Link]]
) -> tuple[set[int], list[Link]]:
    """Drop the anchors at which the reads fork, until none does. Returns the rest, and their links."""
    while True:
        links = between_neighbours(assembly, links_among(anchors))
        repeats = _repeats(assembly, links)
        if not repeats:
            linked = {end // 2 for link in links for end in link.ends}
            return anchors - (doubtful_anchors(assembly, anchors) - linked), links
        anchors = anchors - repeats


def between_neighbours(assembly: Assembly, links: list[Link]) -> list[Link]:
    """Make each link that passes over a nearer contig start from that contig's far end."""
    at = by_end(links)
    pending = deque(sorted(at))
    while pending:
        end = pending.popleft()
        for link, moved in _moves(assembly, at[end]):
            for side in link.ends:
                at[side] = [each for each in at[side] if (each.ends, each.source) != (link.ends, link.source)]
            for side in moved.ends:
                at[side] = [each.seen_from(side) for each in merged([*at.get(side, []), moved])]
                pending.append(side)
    return merged(link for end, here in at.items() for link in here if end == link.ends[0])


def _moves(assembly: Assembly, links: list[Link]) -> list[tuple[Link, Link]]:
    """The links at one end that pass the nearest contig, before and after. None move if the end forks."""
    serious = _serious(links)
    if not serious:
        return []
    nearest = min(serious, key=lambda link: link.gap or 0)
    passed = (nearest.gap or 0) + assembly.length(nearest.second)
    moves = []
    for link in links:
        if link.second == nearest.second:
            continue
        moved = link.moved_to(nearest.second ^ 1, passed)
        apart = nearest.second // 2 not in (link.first // 2, link.second // 2)
        if passed > 0 and apart and _has_room(assembly, moved, nearest.tolerance):
            moves.append((link, moved))
        elif link in serious:
            return []
    return moves


def _has_room(assembly: Assembly, link: Link, tolerance: int) -> bool:
    most = (link.gap or 0) + max(link.tolerance, tolerance)
    return most >= 0 or assembly.has_path(link.first, link.second, most)


def _serious(links: list[Link]) -> list[Link]:
    """The links at one end that no other of the same source outvotes."""
    return [
        link
        for link in links
        if all(DOMINANCE * link.support >= other.support for other in links if other.source == link.source)
    ]


def _repeats(assembly: Assembly, links: list[Link]) -> set[int]:
    """The contigs that fork. One that leads to a deeper such contig gets another round."""
    targets: dict[int, set[int]] = {}
    for end, here in by_end(links).items():
        reached = {link.second for link in _serious(here)}
        if len(reached) > 1 and _may_repeat(assembly, end, reached):
            targets.setdefault(end // 2, set()).update(other // 2 for other in reached)
    depth = {contig: assembly.depth(2 * contig) for contig in targets}
    return {
        contig
        for contig, others in targets.items()
        if all(depth.get(other, 0) <= depth[contig] for other in others)
    }


def _may_repeat(assembly: Assembly, end: int, reached: Collection[int]) -> bool:
    if assembly.length(end) < _SURELY_MEASURED or not assembly.depth(end):
        return True
    return assembly.depth(end) > _REPEAT_DEPTH * assembly.depth(max(sorted(reached), key=assembly.length))
