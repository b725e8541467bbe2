"""Relatives vote on the joins that the sample's own data leave open, and on no others."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.clones import Verdict
from strandline.mapping.scaffolding.graph_links import GraphChoices
from strandline.mapping.scaffolding.links import Link, by_end, merged
from strandline.mapping.scaffolding.ordering import PhysicalMap

_LEAST_VOTE = 0.3  # for a join that no path of the graph backs
_AGAINST_DRAFT = 0.5  # what is left of a vote when a draft's overlaps lead elsewhere
_LEAD = 1.05  # that a link needs over its rivals


def offer_votes(
    physical: PhysicalMap, graph: GraphChoices, votes: Sequence[Link], own: Sequence[Link], whole_graph: bool
) -> None:
    """`own` are the links from the sample's reads. Even those too close to call rule out a third way."""
    leads_to = {end: {link.second for link in links} for end, links in by_end(own).items()}
    offered = []
    for vote in votes:
        by_reads = all(vote.seen_from(end).second in leads_to[end] for end in vote.ends if end in leads_to)
        by_graph = graph.allows(vote)
        link = vote if by_graph else replace(vote, support=_AGAINST_DRAFT * vote.support)
        if physical.is_open(link) and not (by_reads and (by_graph or not whole_graph)):
            physical.set_aside(vote, Verdict.OVERRULED)
        elif physical.is_open(link) and link.support < _LEAST_VOTE and not graph.connects(link):
            physical.set_aside(link, Verdict.WEAK)
        else:
            offered.append(link)
    physical.offer(offered, _LEAD)


def past_unseen(
    assembly: Assembly, physical: PhysicalMap, seen: Collection[int], votes: Sequence[Link]
) -> list[Link]:
    """Relatives pass over short contigs. Move each link beyond those that are already joined to its ends."""

    def moved(link: Link) -> Link | None:
        for _ in link.ends:
            while (entry := physical.partner.get(link.first)) is not None and entry // 2 not in seen:
                if physical.partner.get(entry ^ 1) == link.second:
                    return None
                link = link.moved_to(
                    entry ^ 1, (physical.evidence(link.first)[0].gap or 0) + assembly.length(entry)
                )
            link = link.seen_from(link.second)
        return link if link.first != link.second else None

    return merged(filter(None, map(moved, votes)))
