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
        pairs = {
            (min(end, other), max(end, other))
            for end, other in only.items()
            if claims[other] == 1
            and self._is_known(end, other)
            and self._depth_ratio(end, other) <= _SAME_COPIES
        }
        return [Link(*pair, Source.GRAPH) for pair in sorted(pairs)]

    def unrolled_loop(self) -> list[Link]:
        """A chain between two direct copies of a repeat could also be a circle of its own.

        Where its depth is that of the rest, one molecule is likelier than two.
        """
        for end in self._free():
            far = self._map.far_end(end)
            exits = [set(self._options(side)) - {end, far} for side in (end, far)]
            if far in self._options(end) and all(len(each) == 1 for each in exits) and exits[0] != exits[1]:
                links = [Link(side, min(each), Source.ONE_MOLECULE) for side, each in zip((end, far), exits)]
                if all(
                    self._is_known(*link.ends) and self._depth_ratio(*link.ends) <= _SAME_MOLECULE
                    for link in links
                ):
                    return links if self._assembly.depth(end) else []
        return []

    def isomer(self) -> list[Link]:
        """Two chains that make a small circle with one long inverted repeat, as in a plastome.

        Such a molecule flips between both arrangements, so either is right.
        """
        for end in self._free():
            far, options = self._map.far_end(end), self._options(end)
            if len(options) != 2 or self._map.far_end(options[0]) != options[1] or end in options:
                continue
            sides = {end: options, far: options, **dict.fromkeys(options, sorted([end, far]))}
            size = sum(
                self._assembly.length(each)
                for side in (end, options[0])
                for each in self._map.chain_from(side)
            )
            if (
                all(self._reach[side].complete and self._options(side) == met for side, met in sides.items())
                and self._reach[end].gaps[options[0]] >= _SHORTEST_INVERTED_REPEAT
                and size <= 2 * _LARGEST_ORGANELLE
            ):
                return [Link(side, other, Source.ISOMER) for side, other in zip((end, far), options)]
        return []

    def _free(self) -> list[int]:
        return [end for end in self._reach if end not in self._map.partner]

    def _options(self, end: int) -> list[int]:
        """An end that only relatives have joined still counts, or their guess would force another."""
        return [
            other
            for other in sorted(self._reach[end].gaps)
            if other not in self._map.partner or self._map.evidence(other)[0].source == Source.RELATIVES
        ]

    def _is_known(self, first: int, second: int) -> bool:
        free = first not in self._map.partner and second not in self._map.partner
        return free and self._reach[first].complete and self._reach[second].complete

    def _depth_ratio(self, first: int, second: int) -> float:
        low, high = sorted(
            depth_quantile(self._assembly, {each // 2 for each in self._map.chain_from(end)})
            for end in (first, second)
        )
        return high / low if low else 1
