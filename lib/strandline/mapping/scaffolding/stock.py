"""The contigs that are left for filling gaps, and the choice among paths that their depth allows."""

from collections import Counter
from collections.abc import Collection

from strandline.mapping.scaffolding.anchors import depth_quantile
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.graph_links import LONGEST_REPEAT
from strandline.mapping.scaffolding.links import Link
from strandline.mapping.scaffolding.parts import Bridge, Piece
from strandline.mapping.scaffolding.paths import Path, leeway, paths_between

_DETOUR = 3000  # at least, beyond the shortest path, where nothing has measured the gap
_GAP_STEP = 10  # paths are not ranked by smaller differences in length
_LEAST_COPY = 0.3  # of the genome's depth
_COPY_ERROR = 0.3
_MOST_ROUNDS = 3  # of a loop, that depth can count


class Stock:
    """`barred` contigs have their one place already, so no path may pass them."""

    def __init__(self, assembly: Assembly, anchors: Collection[int], joined: Collection[int]) -> None:
        self._assembly, self._anchors = assembly, anchors
        self.barred = set(joined)
        self._depth = depth_quantile(assembly, joined) if joined else 0.0
        self._copies: Counter[int] = Counter()

    def take(self, bridge: Bridge) -> None:
        placed = [part.entry // 2 for part in bridge.parts if isinstance(part, Piece)]
        self._copies.update(placed)
        self.barred.update(contig for contig in placed if contig in self._anchors)

    def has_spare(self, contig: int) -> bool:
        """Depth, or failing that the branches at its ends, says how many copies of a contig there are."""
        assembly = self._assembly
        if contig in self.barred or assembly.contigs[contig].circular:
            return False
        if assembly.depth(2 * contig) and self._depth:
            return self._spare_depth(2 * contig) > _LEAST_COPY * self._depth
        branches = max(len(assembly.neighbours[2 * contig + side]) for side in (0, 1))
        return self._copies[contig] < max(1, branches)

    def paths(self, ends: tuple[int, int], measured: Link | None) -> list[Path]:
        if measured and measured.gap is not None:
            gaps = range(measured.gap - measured.tolerance, measured.gap + measured.tolerance + 1)
        elif (
            least := self._assembly.reach(ends[0], self.barred, LONGEST_REPEAT).gaps.get(ends[1])
        ) is not None:
            gaps = range(least, least + max(_DETOUR, _MOST_ROUNDS * least))
        else:
            return []
        return paths_between(self._assembly, ends, self.barred, gaps)

    def nearest(self, paths: list[Path], gap: int) -> Path:
        """Among those of about the right length, the one with the most depth not yet accounted for."""

        def rank(path: Path) -> tuple[int, float]:
            spare = sum(map(self._spare_depth, path.entries)) / max(len(path.entries), 1)
            return abs(path.gap - gap) // _GAP_STEP, -spare

        return min(paths, key=rank)

    def if_alike(self, paths: list[Path]) -> Path | None:
        """Paths of nearly one length differ only as a repeat's copies do, and any will serve."""
        shortest = paths[0].gap
        return self.nearest(paths, shortest) if paths[-1].gap - shortest <= leeway(shortest) else None

    def by_depth(self, paths: list[Path]) -> Path | None:
        """The one path that passes every contig as often as its depth says. This counts a loop's rounds."""
        passes = [Counter(entry // 2 for entry in path.entries) for path in paths]
        # Within a repeat, one pass stands for all the copies.
        trunk = depth_quantile(self._assembly, passes[0]) if passes[0] else 0.0
        for depth in filter(None, (self._depth, trunk)):
            copies = {each: self._assembly.depth(2 * each) / depth for counts in passes for each in counts}
            fitting = [
                path
                for path, counts in zip(paths, passes)
                if all(abs(counts[each] - expected) <= _COPY_ERROR for each, expected in copies.items())
                and max(counts.values(), default=0) <= _MOST_ROUNDS
            ]
            if len(fitting) == 1:
                return fitting[0]
        return None

    def as_inverted_repeat(self, paths: list[Path]) -> Path:
        """The path that best explains the bases' depth, given that one molecule passes it twice."""
        assembly = self._assembly
        contigs = {entry // 2 for path in paths for entry in path.entries}
        copies = {
            each: assembly.depth(2 * each) / (2 * self._depth) if self._depth else 1 for each in contigs
        }

        def misfit(path: Path) -> float:
            passes = Counter(entry // 2 for entry in path.entries)
            return sum(
                assembly.length(2 * each) * abs(passes[each] - copies[each]) for each in sorted(copies)
            )

        return min(paths, key=misfit)

    def _spare_depth(self, end: int) -> float:
        return self._assembly.depth(end) - self._depth * self._copies[end // 2]
