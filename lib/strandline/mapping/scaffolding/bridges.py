"""Fill each join from the sample's own data, by the surest means that works, or else with N."""

from collections import Counter

from strandline.mapping.scaffolding.anchors import depth_quantile
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.crossings import Crossing, cross, stretch_of
from strandline.mapping.scaffolding.graph_links import LONGEST_REPEAT
from strandline.mapping.scaffolding.links import Link, Source
from strandline.mapping.scaffolding.local_assembly import assemble_gap
from strandline.mapping.scaffolding.long_reads import consensus
from strandline.mapping.scaffolding.parts import Bridge, Fill, Filling, Gap, Piece, bases_of, bridge_by_path
from strandline.mapping.scaffolding.paths import Path, path_along, paths_between
from strandline.mapping.scaffolding.sources import Sources
from strandline.mapping.scaffolding.tiling import meet_by_overlap, tile_gap

_DETOUR = 1000  # beyond the shortest path, at least, where nothing has measured the gap
_ALIKE, _ALIKE_SHARE = 10, 0.02  # paths this close in length differ only as a repeat's copies do
_MOST_CROSSINGS = 15
_FLANK, _WIDEST_FLANK = 120, 400  # of a contig, that its reads may spell anew
_STRAY_DEPTH = 0.3  # times the genome's


class Bridger:
    """`joined` contigs have their place, so no path may pass them. It keeps count of the others' copies."""

    def __init__(self, assembly: Assembly, sources: Sources, anchors: set[int], joined: set[int]) -> None:
        self._assembly, self._sources, self._anchors = assembly, sources, anchors
        self._barred = set(joined)
        self._depth = depth_quantile(assembly, joined) if joined else 0.0
        self._copies: Counter[int] = Counter()

    def bridge(self, links: list[Link]) -> Bridge:
        """The links are those of one join, seen from its left contig."""
        ends = links[0].first, links[0].second
        by_source = {link.source: link for link in reversed(links)}
        measured = by_source.get(Source.LONG_READS) or by_source.get(Source.PAIRS)
        relative = by_source.get(Source.RELATIVES)
        paths = self._paths(ends, measured)
        if [path.entries for path in paths] == [()]:
            return bridge_by_path(self._assembly, ends, paths[0])
        bridge = (
            self._by_long_reads(by_source.get(Source.LONG_READS), paths)
            or self._by_paths(ends, paths, measured, relative)
            or self._by_overlap(measured)
        )
        bridge = (
            self._by_short_reads(ends, bridge, paths, measured)
            or bridge
            or self._with_gap(measured, relative)
        )
        placed = [part.entry // 2 for part in bridge.parts if isinstance(part, Piece)]
        self._copies.update(placed)
        self._barred.update(self._anchors.intersection(placed))
        return bridge

    def _paths(self, ends: tuple[int, int], measured: Link | None) -> list[Path]:
        if measured and measured.gap is not None:
            gaps = range(measured.gap - measured.tolerance, measured.gap + measured.tolerance + 1)
            return paths_between(self._assembly, ends, self._barred, gaps)
        least = self._assembly.reach(ends[0], self._barred, LONGEST_REPEAT).gaps.get(ends[1])
        if least is None:
            return []
        return paths_between(self._assembly, ends, self._barred, range(least, least + max(least, _DETOUR)))

    def _by_long_reads(self, link: Link | None, paths: list[Path]) -> Bridge | None:
        if link is None or self._sources.long is None:
            return None
        ends, long = (link.first, link.second), self._sources.long
        texts = [stretch_of(long.reads[each.guide], each) for each in link.sightings[:_MOST_CROSSINGS]]
        crossings = sorted(filter(None, (cross(self._assembly, ends, text) for text in texts)))
        if not crossings:
            return None
        crossing = cross(self._assembly, ends, consensus([each.text for each in crossings])) or crossings[0]
        if along := self._along(ends, crossing):
            return bridge_by_path(self._assembly, ends, along)
        if crossing.end > crossing.start:
            return Bridge(
                Filling.LONG_READS,
                (Fill(long.with_indels_mended(crossing.text[crossing.start : crossing.end])),),
            )
        overlap = crossing.start - crossing.end
        if met := meet_by_overlap(self._assembly, *ends, -overlap, link.tolerance):
            return met
        return Bridge(Filling.LONG_READS, skip=overlap) if overlap <= _FLANK else None

    def _along(self, ends: tuple[int, int], crossing: Crossing | None) -> Path | None:
        return path_along(self._assembly, ends, self._barred, crossing.template) if crossing else None

    def _by_paths(
        self, ends: tuple[int, int], paths: list[Path], measured: Link | None, relative: Link | None
    ) -> Bridge | None:
        if len(paths) < 2:
            return bridge_by_path(self._assembly, ends, paths[0]) if paths else None
        likeliest = None
        if relative and self._sources.relatives and not measured:
            sighting = relative.sightings[0]
            text = stretch_of(self._sources.relatives.guides[sighting.guide], sighting)
            likeliest = self._along(ends, cross(self._assembly, ends, text))
        if likeliest is None and (measured or paths[-1].gap - paths[0].gap <= _leeway(paths[0].gap)):
            gap = (measured.gap if measured else None) or paths[0].gap
            likeliest = min(paths, key=lambda path: (abs(path.gap - gap) // _ALIKE, -self._spare_depth(path)))
        return bridge_by_path(self._assembly, ends, likeliest, Filling.LIKELIEST_PATH) if likeliest else None

    def _spare_depth(self, path: Path) -> float:
        """The mean depth of a path's contigs that the copies placed so far do not account for."""
        spare = [
            self._assembly.depth(entry) - self._depth * self._copies[entry // 2] for entry in path.entries
        ]
        return sum(spare) / max(len(spare), 1)

    def _by_overlap(self, measured: Link | None) -> Bridge | None:
        if measured is None or measured.gap is None:
            return None
        return meet_by_overlap(
            self._assembly, measured.first, measured.second, measured.gap, measured.tolerance
        )

    def _by_short_reads(
        self, ends: tuple[int, int], draft: Bridge | None, paths: list[Path], measured: Link | None
    ) -> Bridge | None:
        """The gap as the reads anchored beside it spell it, where that differs from the draft."""
        assembly, short = self._assembly, self._sources.short
        expected = -(measured.gap or 0) if measured else 0
        flank = _FLANK + max(
            0, expected, *(length for end in ends for length in assembly.neighbours[end].values())
        )
        if short is None or flank > _WIDEST_FLANK:
            return None
        left, right = assembly.leaving(ends[0], flank), assembly.entering(ends[1], flank)
        drafted = self._spelled(left, draft, right) if draft else ""
        reads = [*short.around(ends[0]), *short.around(ends[1])]
        text = assemble_gap(left, right, reads, drafted)
        if text is None or text == drafted:
            return None
        gap = len(text) - len(left) - len(right)
        fits = measured and abs(gap + expected) <= measured.tolerance
        if not fits and (abs(len(text) - len(drafted)) > _leeway(gap) if draft else measured):
            return None
        for other in (bridge_by_path(assembly, ends, path) for path in paths if path.gap == gap):
            if self._spelled(left, other, right) == text:
                return other
        bridge = _bridge_spelling(
            left,
            text,
            right,
            Filling.LONG_READS if draft and draft.filling == Filling.LONG_READS else Filling.SHORT_READS,
        )
        has_room = 4 * bridge.drop <= assembly.length(ends[0]) and 4 * bridge.skip <= 3 * assembly.length(
            ends[1]
        )
        return bridge if has_room else None

    def _spelled(self, left: str, bridge: Bridge, right: str) -> str:
        middle = "".join(bases_of(self._assembly, part) for part in bridge.parts)
        return left[: len(left) - bridge.drop] + middle + right[bridge.skip :]

    def _with_gap(self, measured: Link | None, relative: Link | None) -> Bridge:
        if measured and measured.gap is not None:
            return Bridge(Filling.NONE, (Gap(measured.gap, True) if measured.gap > 0 else Gap(),))
        if relative and self._sources.relatives:
            matches = self._sources.relatives.matches[relative.sightings[0].guide]
            return tile_gap(self._assembly, relative, matches, self._has_spare_copy)
        return Bridge(Filling.NONE, (Gap(),))

    def _has_spare_copy(self, contig: int) -> bool:
        """Depth, or failing that the branches at its ends, says how many copies of a contig there are."""
        depth = self._assembly.depth(2 * contig)
        if contig in self._barred or self._assembly.contigs[contig].circular:
            return False
        if depth and self._depth:
            return depth / self._depth > self._copies[contig] + _STRAY_DEPTH
        return self._copies[contig] < max(
            1, *(len(self._assembly.neighbours[2 * contig + side]) for side in (0, 1))
        )


def _shared_start(first: str, second: str) -> int:
    unequal = (at for at, (ours, theirs) in enumerate(zip(first, second)) if ours != theirs)
    return next(unequal, min(len(first), len(second)))


def _leeway(gap: int) -> float:
    return _ALIKE + _ALIKE_SHARE * abs(gap)


def _bridge_spelling(left: str, text: str, right: str, filling: Filling) -> Bridge:
    """The bridge that makes `text` of the two flanks, keeping all of them that it can."""
    kept_left = _shared_start(left, text)
    kept_right = _shared_start(right[::-1], text[kept_left:][::-1])
    bases = text[kept_left : len(text) - kept_right]
    return Bridge(filling, (Fill(bases),) if bases else (), len(left) - kept_left, len(right) - kept_right)
