"""Fill each join from the sample's own data, by the surest means that works, or else with N."""

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.crossings import Crossing, cross, stretch_of
from strandline.mapping.scaffolding.links import Link, Source
from strandline.mapping.scaffolding.local_assembly import FLANK, respell
from strandline.mapping.scaffolding.long_reads import LongReads, consensus
from strandline.mapping.scaffolding.parts import UNMEASURED, Bridge, Fill, Filling, Gap, bridge_by_path
from strandline.mapping.scaffolding.paths import Path, path_along
from strandline.mapping.scaffolding.sources import Sources
from strandline.mapping.scaffolding.stock import Stock
from strandline.mapping.scaffolding.tiling import meet_by_overlap, tile_gap

_MOST_CROSSINGS = 15


class Bridger:
    def __init__(self, assembly: Assembly, sources: Sources, stock: Stock) -> None:
        self._assembly, self._sources, self._stock = assembly, sources, stock

    def bridge(self, links: list[Link]) -> Bridge:
        """The links are those of one join, seen from its left contig."""
        ends = links[0].first, links[0].second
        with_gap = {link.source: link for link in links if link.gap is not None}
        spanned, relative = with_gap.get(Source.LONG_READS), with_gap.get(Source.RELATIVES)
        measured = spanned or with_gap.get(Source.PAIRS)
        paths = self._stock.paths(ends, measured)
        if [path.entries for path in paths] == [()]:
            return bridge_by_path(self._assembly, ends, paths[0])

        bridge = self._by_long_reads(self._sources.long, spanned) if self._sources.long and spanned else None
        if not bridge and paths:
            bridge = self._by_paths(links[0], paths, measured, relative)
        if not bridge and measured:
            bridge = meet_by_overlap(self._assembly, *ends, measured.gap or 0, measured.tolerance)
        if short := self._sources.short:
            reads = [*short.around(ends[0]), *short.around(ends[1])]
            bridge = respell(self._assembly, ends, reads, bridge, paths, measured) or bridge
        bridge = bridge or self._with_unknown_bases(measured, relative)
        self._stock.take(bridge)
        return bridge

    def _by_long_reads(self, long: LongReads, link: Link) -> Bridge | None:
        """The path that follows the reads' consensus, or failing that the consensus itself."""
        assembly, ends = self._assembly, (link.first, link.second)
        texts = [stretch_of(long.reads[each.guide], each) for each in link.sightings[:_MOST_CROSSINGS]]
        crossings = sorted(filter(None, (cross(assembly, ends, text) for text in texts)))
        if not crossings:
            return None
        crossing = cross(assembly, ends, consensus([each.text for each in crossings])) or crossings[0]
        if path := self._along(ends, crossing):
            return bridge_by_path(assembly, ends, path)
        if bases := crossing.text[crossing.start : crossing.end]:
            return Bridge(Filling.LONG_READS, (Fill(long.with_indels_mended(bases)),))
        overlap = crossing.start - crossing.end
        abutted = Bridge(Filling.LONG_READS, skip=overlap) if overlap <= FLANK else None
        return meet_by_overlap(assembly, *ends, -overlap, link.tolerance) or abutted

    def _by_paths(
        self, link: Link, paths: list[Path], measured: Link | None, relative: Link | None
    ) -> Bridge | None:
        ends = link.first, link.second
        if len(paths) == 1:
            return bridge_by_path(self._assembly, ends, paths[0])
        if measured:
            path: Path | None = self._stock.nearest(paths, measured.gap or 0)
        else:
            path = self._stock.by_depth(paths) or self._as_in(relative) or self._stock.if_alike(paths)
        if not path and link.source == Source.ISOMER:
            path = self._stock.as_inverted_repeat(paths)
        return bridge_by_path(self._assembly, ends, path, Filling.LIKELIEST_PATH) if path else None

    def _as_in(self, relative: Link | None) -> Path | None:
        if not relative or not self._sources.relatives:
            return None
        ends, sighting = (relative.first, relative.second), relative.sightings[0]
        text = stretch_of(self._sources.relatives.guides[sighting.guide], sighting)
        return self._along(ends, cross(self._assembly, ends, text))

    def _along(self, ends: tuple[int, int], crossing: Crossing | None) -> Path | None:
        return path_along(self._assembly, ends, self._stock.barred, crossing.template) if crossing else None

    def _with_unknown_bases(self, measured: Link | None, relative: Link | None) -> Bridge:
        if measured and measured.gap and measured.gap > 0:
            return Bridge(Filling.NONE, (Gap(measured.gap, estimated=True),))
        if relative and self._sources.relatives and not measured:
            matches = self._sources.relatives.matches[relative.sightings[0].guide]
            return tile_gap(self._assembly, relative, matches, self._stock.has_spare)
        return UNMEASURED
