"""The map stage on contigs, pass by pass."""

import logging
from collections.abc import Callable

from strandline.mapping.scaffolding.anchors import likely_anchors
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.bridges import Bridger
from strandline.mapping.scaffolding.clones import Verdict
from strandline.mapping.scaffolding.evidence import Evidence
from strandline.mapping.scaffolding.forks import DOMINANCE, settle_anchors
from strandline.mapping.scaffolding.graph_links import GraphChoices
from strandline.mapping.scaffolding.layout import GenomeMap, Scaffold, alone, lay_out, longest_first
from strandline.mapping.scaffolding.leftovers import awaits_a_place, spelled_at
from strandline.mapping.scaffolding.library import library_clones
from strandline.mapping.scaffolding.links import Link, Source, by_end, merged
from strandline.mapping.scaffolding.ordering import PhysicalMap
from strandline.mapping.scaffolding.parts import Join, Piece
from strandline.mapping.scaffolding.sources import Sources, lay_on_contigs

log = logging.getLogger(__name__)

_SHORTEST_BY_PAIRS = 100
_SHORTEST_BY_GUIDES = 500
_SMALL_GENOME = 100  # times the shortest anchor; below it, shorter contigs will do
_ENOUGH_LONG_DEPTH = 10
_LEAST_VOTE = 0.3
_LEAD_OF_VOTES = 1.0


def map_contigs(assembly: Assembly, evidence: Evidence, threads: int = 1) -> GenomeMap:
    sources = lay_on_contigs(assembly, evidence, threads)
    candidates = likely_anchors(assembly, _shortest_anchor(assembly, sources))
    anchors, own_links = settle_anchors(assembly, candidates, sources.own_links)
    log.info("%d of %d contigs are single-copy anchors", len(anchors), len(assembly.contigs))

    physical = PhysicalMap(anchors, evidence.may_close)
    graph = GraphChoices(assembly, physical)
    for source in (Source.LONG_READS, Source.PAIRS):
        physical.offer([link for link in own_links if link.source == source], DOMINANCE)
        _log_joins(physical, source)
    _offer_while_new(physical, graph.forced)
    _log_joins(physical, Source.GRAPH)
    if evidence.library:
        for clone in library_clones(assembly, anchors, evidence.library):
            physical.add(clone)
        physical.join_forced()
        _log_joins(physical, Source.HYBRIDIZATION)
    _offer_relatives(assembly, physical, graph, sources, own_links, evidence.whole_graph)
    _log_joins(physical, Source.RELATIVES)
    _offer_while_new(physical, lambda: graph.forced() or graph.unrolled_loop() or graph.isomer())
    physical.join_forced()

    scaffolds = _scaffolds(assembly, physical, sources)
    return _with_the_rest(assembly, physical, scaffolds, absorb=evidence.reads is not None)


def _log_joins(physical: PhysicalMap, source: Source) -> None:
    log.info("%d joins after the clones from %s", len(physical.partner) // 2, source)


def _shortest_for_guides(assembly: Assembly) -> int:
    size = sum(len(contig.sequence) for contig in assembly.contigs)
    return max(2 * _SHORTEST_BY_PAIRS, min(_SHORTEST_BY_GUIDES, size // _SMALL_GENOME))


def _shortest_anchor(assembly: Assembly, sources: Sources) -> int:
    """Mates place a short contig surely. Noisy reads and relatives miss it, or take it for its twin."""
    size = sum(len(contig.sequence) for contig in assembly.contigs)
    long_reads_suffice = sources.long and len(sources.long.reads.codes) >= _ENOUGH_LONG_DEPTH * size
    by_pairs = sources.short and sources.short.insert and not long_reads_suffice
    return _SHORTEST_BY_PAIRS if by_pairs else _shortest_for_guides(assembly)


def _offer_while_new(physical: PhysicalMap, propose: Callable[[], list[Link]]) -> None:
    """Each join takes two ends out of the running, which may leave others no choice."""
    offered: set[Link] = set()
    while links := [link for link in propose() if link not in offered]:
        physical.offer(links)
        offered.update(links)


def _offer_relatives(
    assembly: Assembly,
    physical: PhysicalMap,
    graph: GraphChoices,
    sources: Sources,
    own: list[Link],
    whole_graph: bool,
) -> None:
    """Relatives may choose among the ways that the sample's own data leave open, and no others."""
    if sources.relatives is None:
        return
    shortest = _shortest_for_guides(assembly)
    seen = {contig for contig in physical.anchors if assembly.length(2 * contig) >= shortest}
    leads_to = {end: {link.second for link in links} for end, links in by_end(own).items()}
    offered = []
    for link in merged(
        filter(
            None,
            (_past_unseen(assembly, physical, seen, link) for link in sources.relatives.links_among(seen)),
        )
    ):
        by_reads = all(link.seen_from(end).second in leads_to[end] for end in link.ends if end in leads_to)
        if physical.is_open(link) and not (by_reads and (graph.allows(link) or not whole_graph)):
            physical.set_aside(link, Verdict.OVERRULED)
        elif link.support < _LEAST_VOTE and not graph.connects(link):
            physical.set_aside(link, Verdict.WEAK)
        else:
            offered.append(link)
    physical.offer(offered, _LEAD_OF_VOTES)


def _past_unseen(assembly: Assembly, physical: PhysicalMap, seen: set[int], link: Link) -> Link | None:
    """A relative's link, from beyond the short contigs already joined to its ends. None if they bridge it."""
    for _ in link.ends:
        while (entry := physical.partner.get(link.first)) is not None and entry // 2 not in seen:
            if physical.partner.get(entry ^ 1) == link.second:
                return None
            link = link.moved_to(
                entry ^ 1, (physical.evidence(link.first)[0].gap or 0) + assembly.length(entry)
            )
        link = link.seen_from(link.second)
    return link


def _scaffolds(assembly: Assembly, physical: PhysicalMap, sources: Sources) -> list[Scaffold]:
    """Each chain of joins, read so that its longest contig is forward."""
    waiting = {end // 2 for end in physical.partner}
    bridger = Bridger(assembly, sources, set(physical.anchors), waiting)
    scaffolds = []
    for contig in sorted(waiting, key=lambda contig: (-assembly.length(2 * contig), contig)):
        if contig not in waiting:
            continue
        first = physical.far_end(2 * contig + 1)
        entries = list(physical.chain_from(2 * contig if first in physical.partner else first))[::2]
        waiting -= {entry // 2 for entry in entries}
        joins = []
        for links in (physical.evidence(entry ^ 1) for entry in entries if entry ^ 1 in physical.partner):
            kin = [link for link in links if link.source == Source.RELATIVES]
            names = sources.relatives.names_behind(kin[0]) if sources.relatives and kin else []
            joins.append(Join(links, bridger.bridge(links), names))
        scaffolds.append(lay_out(assembly, *_opened_if_unproven(entries, joins)))
    return scaffolds


def _opened_if_unproven(entries: list[int], joins: list[Join]) -> tuple[list[int], list[Join]]:
    """Relatives alone do not make a circle. It is opened at the weakest of their joins that has a gap."""
    guesses = [at for at, join in enumerate(joins) if join.relatives_only and join.bridge.unknown_bases]
    if len(joins) < len(entries) or not guesses:
        return entries, joins
    cut = min(guesses, key=lambda at: joins[at].links[0].support)
    return entries[cut + 1 :] + entries[: cut + 1], joins[cut + 1 :] + joins[:cut]


def _with_the_rest(
    assembly: Assembly, physical: PhysicalMap, joined: list[Scaffold], absorb: bool
) -> GenomeMap:
    """Every contig without a place is a scaffold of its own, unless reads have filled a gap with its bases."""
    placed = {part.entry // 2 for scaffold in joined for part in scaffold.parts if isinstance(part, Piece)}
    redundant, rest = [], []
    for contig in (contig for contig in range(len(assembly.contigs)) if contig not in placed):
        place = spelled_at(assembly, contig, joined) if absorb else None
        if place and not (
            place.edits and awaits_a_place(assembly, contig, physical.anchors, physical.partner)
        ):
            redundant.append(place)
        else:
            rest.append(alone(assembly, contig))
    scaffolds = longest_first([*joined, *rest])
    redundant = [place._replace(scaffold=scaffolds.index(joined[place.scaffold])) for place in redundant]
    log.info("%d scaffolds, %d of them closed", len(scaffolds), sum(each.circular for each in scaffolds))
    return GenomeMap(scaffolds, physical.matrix(), redundant)
