"""Links from the graph: ends that its paths leave no choice but to join."""

from collections import Counter

from strandline.mapping.scaffolding.anchors import depth_quantile
from strandline.mapping.scaffolding.assembly import Assembly, Reach
from strandline.mapping.scaffolding.links import Link, Source
from strandline.mapping.scaffolding.ordering import PhysicalMap

LONGEST_REPEAT = 100_000

_SAME_COPIES = 1.7  # the widest ratio between the depths of neighbours
_SAME_MOLECULE = 1.25  # and between two chains that might be circles of their own
_SHORTEST_INVERTED_REPEAT = 1000
_LARGEST_ORGANELLE = 500_000
_SHORTEST_MEASURED = 400  # the depth of a shorter contig is too noisy to count its copies
_SHORTEST_LEFT_OVER_CIRCLE = 10_000


class GraphChoices:
    """For each end of an anchor, the anchors' ends that it can lead to through repeats."""

    def __init__(self, assembly: Assembly, physical: PhysicalMap) -> None:
        self._assembly, self._map = assembly, physical
        self._reach: dict[int, Reach] = {}
        for end in (2 * contig + side for contig in sorted(physical.anchors) for side in (0, 1)):
            gaps, complete = assembly.reach(end, physical.anchors, LONGEST_REPEAT)
            met = {
                other: gap for other, gap in gaps.items() if other // 2 in physical.anchors and other != end
            }
            self._reach[end] = Reach(met, complete)

    def allows(self, link: Link) -> bool:
        """False if all paths from both ends are known, and they lead elsewhere."""
        first, second = self._reach[link.first], self._reach[link.second]
        return link.second in first.gaps or not (first.complete and second.complete)

    def connects(self, link: Link) -> bool:
        return link.second in self._reach[link.first].gaps

    def forced(self) -> list[Link]:
        """An end with one free end left to go to, which no other end depends on."""
        only = {end: options[0] for end in self._free() if len(options := self._options(end)) == 1}
        claims = Counter(only.values())
        pairs = sorted({(min(pair), max(pair)) for pair in only.items() if claims[pair[1]] == 1})
        return [self._link(*pair, Source.GRAPH) for pair in pairs if self._may_meet(*pair, _SAME_COPIES)]

    def unrolled_loop(self) -> list[Link]:
        """A chain between two direct copies of a repeat could also be a circle of its own.

        Where its depth is that of the rest, one molecule is likelier than two.
        """
        for end in self._free():
            far = self._map.far_end(end)
            exits = [set(self._options(side)) - {end, far} for side in (end, far)]
            is_loop = (
                far in self._options(end) and all(len(each) == 1 for each in exits) and exits[0] != exits[1]
            )
            if is_loop and self._is_two_copy_repeat(end) and self._is_two_copy_repeat(far):
                pairs = [(side, min(each)) for side, each in zip((end, far), exits)]
                if all(self._may_meet(*pair, _SAME_MOLECULE) for pair in pairs):
                    return [self._link(*pair, Source.ONE_MOLECULE) for pair in pairs]
        return []

    def isomer(self) -> list[Link]:
        """Two chains that make a small circle with one long inverted repeat, as in a plastome.

        Such a molecule flips between both arrangements, so either is right.
        """
        for end in self._free():
            ours, theirs = sorted([end, self._map.far_end(end)]), self._options(end)
            if len(theirs) != 2 or self._map.far_end(theirs[0]) != theirs[1]:
                continue
            contigs = self._chain(end) | self._chain(theirs[0])
            if (
                [self._options(side) for side in (*ours, *theirs)] == [theirs, theirs, ours, ours]
                and all(self._may_meet(*pair, _SAME_COPIES) for pair in zip(ours, theirs))
                and self._repeat_length(end, theirs[0]) >= _SHORTEST_INVERTED_REPEAT
                and sum(self._assembly.length(2 * contig) for contig in contigs) <= _LARGEST_ORGANELLE
            ):
                return [self._link(*pair, Source.ISOMER) for pair in zip(ours, theirs)]
        return []

    def _repeat_length(self, first: int, second: int) -> int:
        """Contigs of long reads reach far into a repeat, and may even pass each other there."""
        entered = sum(min(self._assembly.neighbours[end].values()) for end in (first, second))
        return self._reach[first].gaps[second] + entered

    def _is_two_copy_repeat(self, end: int) -> bool:
        """Whether all that lies between an end and the next anchors is twice as deep as its chain."""
        assembly, anchors = self._assembly, self._map.anchors
        depth = depth_quantile(assembly, self._chain(end))
        passed = [
            each for each in assembly.reach(end, anchors, LONGEST_REPEAT).gaps if each // 2 not in anchors
        ]
        measured = [each for each in passed if assembly.length(each) >= _SHORTEST_MEASURED]
        return depth > 0 and all(round(assembly.depth(each) / depth) == 2 for each in measured)

    def _free(self) -> list[int]:
        return [end for end in self._reach if end not in self._map.partner]

    def _options(self, end: int) -> list[int]:
        return [other for other in sorted(self._reach[end].gaps) if other not in self._map.partner]

    def _chain(self, end: int) -> set[int]:
        return {each // 2 for each in self._map.chain_from(end)}

    def _may_meet(self, first: int, second: int, widest_ratio: float) -> bool:
        """Whether all paths from both ends are known, and their chains are about equally deep."""
        if self._map.far_end(first) == second and len(self._reach[first].gaps) > 1:
            # A short loop that the other ways have passed by is a tandem repeat, not a molecule.
            length = sum(self._assembly.length(2 * contig) for contig in self._chain(first))
            if length < _SHORTEST_LEFT_OVER_CIRCLE:
                return False
        low, high = sorted(depth_quantile(self._assembly, self._chain(end)) for end in (first, second))
        return self._reach[first].complete and self._reach[second].complete and high <= widest_ratio * low

    def _link(self, first: int, second: int, source: Source) -> Link:
        """If it was relatives that took the other ways, this join rests on them too."""
        taken = [
            end for side in (first, second) for end in self._reach[side].gaps if end in self._map.partner
        ]
        is_borrowed = any(self._map.evidence(end)[0].source == Source.RELATIVES for end in taken)
        return Link(first, second, Source.RELATIVES if is_borrowed else source)
