"""The map stage on contigs, pass by pass."""

import logging
from collections.abc import Callable

from strandline.mapping.scaffolding.anchors import likely_anchors
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.chains import build_scaffolds
from strandline.mapping.scaffolding.evidence import Evidence
from strandline.mapping.scaffolding.finished import unchanged
from strandline.mapping.scaffolding.forks import DOMINANCE, settle_anchors
from strandline.mapping.scaffolding.graph_links import GraphChoices
from strandline.mapping.scaffolding.layout import GenomeMap, alone, longest_first
from strandline.mapping.scaffolding.leftovers import redundant_contigs, unplaced_contigs
from strandline.mapping.scaffolding.library import library_clones
from strandline.mapping.scaffolding.links import Link, Source
from strandline.mapping.scaffolding.ordering import PhysicalMap
from strandline.mapping.scaffolding.sources import Sources, lay_on_contigs
from strandline.mapping.scaffolding.votes import offer_votes, past_unseen

log = logging.getLogger(__name__)

_SHORTEST_BY_GUIDES = 500
_SHORTEST_IN_SMALL_GENOME = 200
_SMALL_GENOME = 50_000
_ENOUGH_LONG_DEPTH = 10


def map_contigs(assembly: Assembly, evidence: Evidence, threads: int = 1) -> GenomeMap:
    sources = lay_on_contigs(assembly, evidence, threads)
    physical = _order_contigs(assembly, evidence, sources)
    joined = longest_first(build_scaffolds(assembly, physical, sources))
    redundant = redundant_contigs(assembly, physical, joined) if evidence.reads else []
    spelled = {each.contig for each in redundant}
    rest = [alone(assembly, contig) for contig in unplaced_contigs(assembly, joined) if contig not in spelled]
    scaffolds = longest_first([*joined, *rest])
    log.info("%d scaffolds, %d of them closed", len(scaffolds), sum(each.circular for each in scaffolds))
    matrix = physical.matrix() if physical.anchors else unchanged(assembly).matrix
    return GenomeMap(scaffolds, matrix, redundant)


def _order_contigs(assembly: Assembly, evidence: Evidence, sources: Sources) -> PhysicalMap:
    by_guides, by_reads = _shortest_anchors(assembly, sources)
    anchors, own_links = settle_anchors(assembly, likely_anchors(assembly, by_reads), sources.own_links)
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
    if sources.relatives:
        seen = {contig for contig in anchors if assembly.length(2 * contig) >= by_guides}
        votes = past_unseen(assembly, physical, seen, sources.relatives.links_among(seen))
        offer_votes(physical, graph, votes, own_links, evidence.whole_graph)
        _log_joins(physical, Source.RELATIVES)
    _offer_while_new(physical, lambda: graph.forced() or graph.unrolled_loop() or graph.isomer())
    _log_joins(physical, Source.ONE_MOLECULE)
    return physical


def _shortest_anchors(assembly: Assembly, sources: Sources) -> tuple[int, int]:
    """For relatives, and for reads. Mates place a short contig; a guide may take it for its twin."""
    size = sum(len(contig.sequence) for contig in assembly.contigs)
    by_guides = _SHORTEST_IN_SMALL_GENOME if size <= _SMALL_GENOME else _SHORTEST_BY_GUIDES
    long_reads_suffice = sources.long and len(sources.long.reads.codes) >= _ENOUGH_LONG_DEPTH * size
    if sources.short and sources.short.insert and not long_reads_suffice:
        return by_guides, min(2 * sources.short.read_length, by_guides)
    return by_guides, by_guides


def _offer_while_new(physical: PhysicalMap, propose: Callable[[], list[Link]]) -> None:
    """Each join takes two ends out of the running, which may leave others no choice."""
    offered: set[Link] = set()
    while links := [link for link in propose() if link not in offered]:
        physical.offer(links)
        offered.update(links)


def _log_joins(physical: PhysicalMap, source: Source) -> None:
    log.info("%d joins after the clones from %s", len(physical.partner) // 2, source)
