"""Short reads on the contigs: the links that mates make, and the reads that lie in a gap."""

import logging
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.links import Link, Source
from strandline.overlap.placement import place_reads
from strandline.overlap.reads import Reads
from strandline.strings.encoding import decode
from strandline.strings.packed import Packed

log = logging.getLogger(__name__)

_LEAST_FIT = 0.8  # of a read's length, as its score
_MOST_MISMATCHES = 0.06
_FEWEST_FOR_INSERT = 20
_DEVIATIONS_A_MAD = 1.4826
_LEAST_DEVIATION = 5
_WIDEST_DEVIATIONS = 5
_FEWEST_ALONG_GRAPH = 2
_FEWEST_OFF_GRAPH = 3
_CHIMERIC_SHARE = 0.01  # of the reads that face an end
_MOST_READS_AN_END = 600
_GAP_CANDIDATES = 200


@dataclass(frozen=True)
class Insert:
    mean: float
    deviation: float

    @property
    def longest(self) -> int:
        return round(self.mean + _WIDEST_DEVIATIONS * self.deviation)


class ShortReads:
    """Each read with one place `faces` an end of its contig, which lies `distance` from its first base."""

    def __init__(self, assembly: Assembly, reads: Reads, threads: int) -> None:
        self._assembly, self._reads, self._mated = assembly, reads.short, 2 * reads.pairs
        contigs = Packed.of_dna([contig.sequence for contig in assembly.contigs])
        placed = place_reads(contigs, reads.short, threads=threads)
        lengths = reads.short.lengths
        self.read_length = int(np.median(lengths))
        self._room = contigs.lengths[placed.contig]
        self._faces = np.where(placed.unique, 2 * placed.contig + ~placed.reverse, -1)
        self._distance = np.where(placed.reverse, placed.start + lengths, self._room - placed.start)
        fits = placed.unique & (placed.score >= _LEAST_FIT * lengths)
        fits &= placed.mismatches <= _MOST_MISMATCHES * lengths
        firsts = np.arange(0, self._mated, 2)
        self._firsts = firsts[fits[firsts] & fits[firsts + 1]]
        self.insert = self._measure_insert()
        self._reach = max(self.insert.longest if self.insert else 0, int(lengths.max()))
        self._near_ends = np.flatnonzero(
            placed.unique & (np.minimum(self._distance, self._room - self._distance) <= self._reach)
        )
        self._links = self._all_links(self.insert) if self.insert else []

    def links_among(self, anchors: set[int]) -> list[Link]:
        return [link for link in self._links if {link.first // 2, link.second // 2} <= anchors]

    def around(self, end: int) -> list[str]:
        """The reads at an end, and the mates of those that face it, each as sequenced."""
        near = self._near_ends
        faces, distance = self._faces[near], self._distance[near]
        facing = near[(faces == end) & (distance <= self._reach)]
        leaving = near[(faces == end ^ 1) & (self._room[near] - distance <= self.read_length)]
        at_end = facing[self._distance[facing] <= 2 * self.read_length]
        chosen = np.unique(np.concatenate([at_end, leaving, facing[facing < self._mated] ^ 1]))
        stride = 1 + len(chosen) // _MOST_READS_AN_END
        return [decode(self._reads[read]) for read in chosen[::stride].tolist()]

    def _sizes_within_contigs(self) -> tuple[Flags, Ints]:
        """Which pairs face each other in one contig, and what each pair's insert would be if it did."""
        first, second = self._firsts, self._firsts + 1
        sizes = self._distance[first] + self._distance[second] - self._room[first]
        return (self._faces[first] == self._faces[second] ^ 1) & (sizes > 0), sizes

    def _measure_insert(self) -> Insert | None:
        inward, sizes = self._sizes_within_contigs()
        together = self._faces[self._firsts] // 2 == self._faces[self._firsts + 1] // 2
        if inward.sum() < max(_FEWEST_FOR_INSERT, together.sum() / 2):
            log.info("too few mates face each other to measure the insert")
            return None
        # Short contigs hold only the short inserts.
        room = self._room[self._firsts][inward]
        sizes = sizes[inward][room >= np.median(room)]
        mean = float(np.median(sizes))
        deviation = _DEVIATIONS_A_MAD * float(np.median(np.abs(sizes - mean)))
        log.info("insert %.0f, deviation %.0f", mean, deviation)
        return Insert(mean, max(deviation, _LEAST_DEVIATION))

    def _all_links(self, insert: Insert) -> list[Link]:
        first = self._firsts[~self._sizes_within_contigs()[0]]
        spans = self._distance[first] + self._distance[first + 1]
        ends = np.sort([self._faces[first], self._faces[first + 1]], axis=0)
        close = (spans <= insert.longest + self.read_length) & (ends[0] != ends[1])
        ends, spans = ends[:, close], spans[close]
        facing = self._faces[(self._faces >= 0) & (self._distance <= insert.mean)]
        chimeras = _CHIMERIC_SHARE * np.bincount(facing, minlength=2 * len(self._assembly.contigs))
        groups = defaultdict(list)
        for pair, span in zip(map(tuple, ends.T.tolist()), spans.tolist()):
            groups[pair].append(span)
        links = []
        for (left, right), group in sorted(groups.items()):
            if len(group) >= _FEWEST_ALONG_GRAPH:
                link = self._link(left, right, np.array(group), insert)
                is_firm = len(group) >= max(_FEWEST_OFF_GRAPH, min(chimeras[left], chimeras[right]))
                if is_firm or self._assembly.has_path(left, right, link.widest_gap):
                    links.append(link)
        return links

    def _link(self, first: int, second: int, spans: Ints, insert: Insert) -> Link:
        lengths = self._assembly.length(first), self._assembly.length(second)
        gap = likeliest_gap(spans, insert, lengths, self.read_length)
        tolerance = round(insert.deviation * (0.5 + 3 / len(spans) ** 0.5))
        return Link(first, second, Source.PAIRS, len(spans), gap, tolerance)


def likeliest_gap(spans: Ints, insert: Insert, lengths: tuple[int, int], read_length: int) -> int:
    """The gap that best explains how far into two contigs the pairs reach.

    The plain difference from the mean insert is biased: only long inserts cross a wide gap, and only
    short ones fit on short contigs. So each gap's likelihood is divided by its chance of being crossed.
    """
    span = float(np.median(spans))
    shifts = np.linspace(-3, 3, _GAP_CANDIDATES + 1)  # of the crossing inserts' mean, in deviations
    scores = np.linspace(-_WIDEST_DEVIATIONS, _WIDEST_DEVIATIONS, 4 * _WIDEST_DEVIATIONS + 1)
    reached = span + (scores - shifts[:, None]) * insert.deviation
    slack = reached - 2 * min(read_length, int(spans.min()) // 2)
    places = np.minimum(np.minimum(slack, min(lengths) - read_length), sum(lengths) - reached)
    crossing = (np.maximum(places, 1) * np.exp(-(scores**2) / 2)).sum(axis=1)
    shift = shifts[np.argmax(-(shifts**2) / 2 - np.log(crossing))]
    return round(insert.mean + shift * insert.deviation - span)
