"""From the map's chains of joins to scaffolds."""

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.bridges import Bridger
from strandline.mapping.scaffolding.layout import Scaffold, lay_out
from strandline.mapping.scaffolding.links import Link, Source
from strandline.mapping.scaffolding.ordering import PhysicalMap
from strandline.mapping.scaffolding.parts import Join
from strandline.mapping.scaffolding.sources import Sources
from strandline.mapping.scaffolding.stock import Stock


def build_scaffolds(assembly: Assembly, physical: PhysicalMap, sources: Sources) -> list[Scaffold]:
    """One for each chain, read so that its longest contig is forward. A circle starts with that contig."""
    waiting = {end // 2 for end in physical.partner}
    bridger = Bridger(assembly, sources, Stock(assembly, physical.anchors, waiting))
    scaffolds = []
    for contig in sorted(waiting, key=lambda contig: (-assembly.length(2 * contig), contig)):
        if contig not in waiting:
            continue
        first = physical.far_end(2 * contig + 1)
        entries = list(physical.chain_from(2 * contig if first in physical.partner else first))[::2]
        waiting -= {entry // 2 for entry in entries}
        evidence = [physical.evidence(entry ^ 1) for entry in entries if entry ^ 1 in physical.partner]
        joins = [Join(links, bridger.bridge(links), _relatives_behind(links, sources)) for links in evidence]
        scaffolds.append(lay_out(assembly, *_opened_if_unproven(entries, joins)))
    return scaffolds


def _relatives_behind(links: list[Link], sources: Sources) -> list[str]:
    votes = [link for link in links if link.source == Source.RELATIVES]
    return sources.relatives.names_behind(votes[0]) if sources.relatives and votes else []


def _opened_if_unproven(entries: list[int], joins: list[Join]) -> tuple[list[int], list[Join]]:
    """Relatives alone do not make a circle. It is opened at the weakest of their joins that has a gap."""
    guesses = [at for at, join in enumerate(joins) if join.relatives_only and join.bridge.unknown_bases]
    if len(joins) < len(entries) or not guesses:
        return entries, joins
    cut = min(guesses, key=lambda at: joins[at].links[0].support)
    return entries[cut + 1 :] + entries[: cut + 1], joins[cut + 1 :] + joins[:cut]
