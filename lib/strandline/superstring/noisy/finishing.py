"""Which drafts deserve to be contigs, where linear ones end, and how far linked ones overlap."""

from dataclasses import replace

import edlib
import numpy as np

from strandline.arrays import Flags
from strandline.overlap.graph import Link
from strandline.overlap.noisy.profile import ACCURATE, Profile
from strandline.pairwise.hits import build_index, find_hits
from strandline.strings.encoding import other_strand
from strandline.strings.packed import Packed
from strandline.superstring.contigs import Allele, Assembly, Contig
from strandline.superstring.noisy.layout import Draft
from strandline.superstring.noisy.placing import Placed

_LEAST_NOISY_DEPTH = 2.5  # fewer noisy reads cannot outvote each other
_REDUNDANT_SHARE = 0.85
_END_ZONE = 150
_END_WITNESSES = 3
_END_SHARE = 0.2  # of the depth just inside, below which an end is a few reads' overhang
_PROBE = 200


def worth_keeping(placed: Placed, links: list[Link], profile: Profile) -> Flags:
    """Linked drafts stay. Others need reads of their own, and linear ones sequence of their own."""
    hits, lengths = (
        placed.hits.select(placed.is_primary),
        np.array([len(draft.codes) for draft in placed.drafts]),
    )
    reads = np.bincount(np.unique(hits.target << 32 | hits.query) >> 32, minlength=len(lengths))
    depth = np.bincount(hits.target, hits.target_end - hits.target_start, len(lengths)) / lengths
    keep = (reads >= 2) & (depth >= (0 if profile.kind == ACCURATE.kind else _LEAST_NOISY_DEPTH))
    keep &= ~_redundant(placed.drafts, profile)
    keep[[end for link in links for end in (link.source, link.target)]] = True
    return keep


def _redundant(drafts: list[Draft], profile: Profile) -> Flags:
    """Linear drafts that circles or longer drafts hold nearly all of."""
    sequences = Packed.of([draft.codes for draft in drafts])
    is_redundant = np.zeros(len(drafts), np.bool_)
    if len(drafts) < 2:
        return is_redundant
    rank = np.argsort(np.lexsort((sequences.lengths, np.array([draft.circular for draft in drafts]))))
    index = build_index(sequences, profile.k, profile.window)
    hits = find_hits(index, sequences, profile.rules, keep_anchors=False)
    hits = hits.select(rank[hits.target] > rank[hits.query])
    for draft in np.unique(hits.query).tolist():
        own, covered = hits.select(hits.query == draft), np.zeros(sequences.lengths[draft], np.bool_)
        for start, end in zip(own.query_start, own.query_end):
            covered[start:end] = True
        is_redundant[draft] = not drafts[draft].circular and covered.mean() >= _REDUNDANT_SHARE
    return is_redundant


def with_overhangs(drafts: list[Draft], placed: Placed) -> list[Draft]:
    """A draft ends where one read does, which may be a little short of where most do."""
    longer = list(drafts)
    for index, draft in enumerate(drafts):
        if not draft.circular and not any(draft.shared):
            pieces = placed.overhang(index, 0), draft.codes, placed.overhang(index, 1)
            longer[index] = draft._replace(codes=np.concatenate(pieces))
    return longer


def renumbered(links: list[Link], keep: Flags) -> list[Link]:
    number = (np.cumsum(keep) - 1).tolist()
    return [link._replace(source=number[link.source], target=number[link.target]) for link in links]


def finish(contigs: list[Contig], links: list[Link], alleles: list[Allele]) -> Assembly:
    """Cut thin overhangs from the free ends, and measure the links on the final sequences."""
    linked = {(link.source, link.source_reverse) for link in links}
    linked |= {(link.target, not link.target_reverse) for link in links}
    starts, cut = [], []
    for index, contig in enumerate(contigs):
        head, tail = (
            0 if contig.circular or (index, reverse) in linked else _overhang(contig, reverse)
            for reverse in (True, False)
        )
        span = slice(head, len(contig.sequence) - tail)
        starts.append(head)
        cut.append(replace(contig, sequence=contig.sequence[span], coverage=contig.coverage[span]))
    moved = [allele._replace(position=allele.position - starts[allele.contig]) for allele in alleles]
    inside = [allele for allele in moved if 0 <= allele.position < len(cut[allele.contig].sequence)]
    return Assembly(cut, [_measured(link, cut) for link in links], inside)


def _overhang(contig: Contig, at_start: bool) -> int:
    zone = (contig.coverage if at_start else contig.coverage[::-1])[
        : min(_END_ZONE, len(contig.coverage) // 4)
    ]
    return int(np.argmax(zone > max(_END_SHARE * zone.max(), 1))) if zone.max() >= _END_WITNESSES else 0


def _measured(link: Link, contigs: list[Contig]) -> Link:
    source, target = (
        other_strand(contigs[index].sequence) if reverse else contigs[index].sequence
        for index, reverse in ((link.source, link.source_reverse), (link.target, link.target_reverse))
    )
    expected = min(link.overlap, len(source) - 1, len(target))
    slack = _PROBE + expected // 8
    first = max(len(source) - expected - slack, 1)
    probe = target[: min(_PROBE, expected)]
    found = edlib.align(
        probe, source[first : first + 2 * slack + len(probe)], "HW", "locations", k=len(probe) // 3
    )
    overlaps = [len(source) - first - start for start, _ in found["locations"]] or [expected]
    return link._replace(overlap=min(len(target), min(overlaps, key=lambda overlap: abs(overlap - expected))))
