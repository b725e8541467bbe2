"""From the overlap graph of short reads to consensus contigs, pass by pass."""

import logging
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from strandline.errors import TooLittleData
from strandline.overlap.graph import Graph
from strandline.overlap.reads import Reads
from strandline.superstring.bridging import bridge_by_depth, bridge_by_mates
from strandline.superstring.cleaning import Cleaner
from strandline.superstring.consensus import call_consensus
from strandline.superstring.contigs import Assembly
from strandline.superstring.dead_ends import cut_fold_backs, dead_ends, grow_dead_ends, join_dead_ends
from strandline.superstring.debris import (
    SHORTEST_CONTIG,
    remove_background,
    remove_debris,
    remove_thickets,
    without_thin_scraps,
)
from strandline.superstring.fringe import Fringe
from strandline.superstring.layout import close_cycles, join_greedily, open_cycles
from strandline.superstring.string_graph import StringGraph
from strandline.superstring.tandems import find_knots, untie

log = logging.getLogger(__name__)

_MOST_ROUNDS = 10
_LARGEST_POPULATION = 500_000  # bases
# So few reads, which close no circle and make so little, are a failed library and not a small genome.
_FEW_READS = 500
_LITTLE = 2000
_LONG_DEPTH = 8


@dataclass(frozen=True)
class Options:
    close_cycles: bool = True
    use_mates: bool = True
    diverse: bool = False
    least_frequency: float = 0.02
    threads: int = 1
    linear: bool = False  # the user says so


def assemble_short_reads(overlaps: Graph, reads: Reads, options: Options) -> Assembly:
    if not overlaps.segments:
        raise _too_little(reads, "overlap nowhere")
    graph = StringGraph(overlaps)
    work = _Simplifier(graph, reads, options)
    debris = remove_background(graph)
    work.cleaner.clean(even_bubbles=False)
    debris += remove_thickets(graph)
    work.settle(even_bubbles=False)
    debris += remove_background(graph)
    work.mend_dead_ends()
    work.settle(even_bubbles=True)
    if options.diverse:
        work.merge_haplotypes()
    if not _has_long_cover(graph, reads):
        work.cross_tandem_repeats()
    work.cut_fold_backs()

    join_greedily(graph)
    circles = close_cycles(graph)
    debris += remove_debris(graph, circles)
    if not options.close_cycles:
        open_cycles(graph, circles, reads, options.linear, options.threads)
        circles.clear()
    if not graph.segments:
        raise _too_little(reads, f"make no contig of {SHORTEST_CONTIG} bases")
    circular = np.array([number in circles for number in graph.segments], np.bool_)
    layout = graph.frozen()
    log.info("layout: %d contigs, %d closed, %d links open", len(circular), circular.sum(), len(layout.links))

    drafts = [segment.sequence for segment in layout.segments]
    consensus = call_consensus(
        drafts, circular, layout.links, reads, options.least_frequency, options.threads
    )
    log.info("consensus: %d changes, %d minor alleles", consensus.changes, len(consensus.alleles))
    assembly = without_thin_scraps(Assembly(consensus.contigs, layout.links, consensus.alleles))
    _require_enough(assembly, reads)
    passes = {
        "cleaning": dict(work.cleaner.removed),
        "bridging": {**work.joins, "insert": work.fringe.inserts and work.fringe.inserts.median},
        "dead_ends": dict(work.mended),
        "tandem_repeats": {"arrays": len(work.arrays), "bases_estimated": sum(work.arrays)},
        "debris": {"contigs": debris + len(drafts) - len(assembly.contigs)},
        "consensus": {
            "changes": consensus.changes,
            "reads_unplaced": len(reads.short) - consensus.reads_placed,
        },
    }
    return replace(assembly, passes=passes)


class _Simplifier:
    """The passes over the graph, and their tallies."""

    def __init__(self, graph: StringGraph, reads: Reads, options: Options) -> None:
        read_length = int(np.percentile(reads.short.lengths, 90))
        self.graph = graph
        self.cleaner = Cleaner(graph, read_length)
        self.fringe = Fringe(
            reads if options.use_mates else replace(reads, pairs=0), read_length, options.threads
        )
        self.joins = Counter(by_depth=0, by_mates=0)
        self.mended = Counter(bases_added=0, joins=0, bases_cut=0)
        self.arrays: list[int] = []

    def settle(self, even_bubbles: bool) -> None:
        self.cleaner.clean(even_bubbles)
        for _ in range(_MOST_ROUNDS):
            if not self.graph.has_forks() or not self._bridge(even_bubbles):
                break
            self.cleaner.clean(even_bubbles)
        removed, left = dict(self.cleaner.removed), len(self.graph.segments)
        log.info("cleaning: removed %s; joins %s; %d segments left", removed, dict(self.joins), left)

    def _bridge(self, by_distance: bool) -> int:
        """Depth goes first, as the mates of a deep molecule would outvote those of a thin one."""
        graph, fringe = self.graph, self.fringe
        view = fringe.look(graph)
        samples = view.reads_near_ends(graph, fringe.width)
        joins = bridge_by_depth(graph, samples)
        self.joins["by_depth"] += joins
        if not joins and fringe.inserts:
            joins = bridge_by_mates(graph, view.spans(fringe.inserts), fringe.inserts, samples, by_distance)
            self.joins["by_mates"] += joins
        return joins

    def mend_dead_ends(self) -> None:
        graph, fringe = self.graph, self.fringe
        for _ in range(_MOST_ROUNDS):
            if not dead_ends(graph):
                return
            joins = join_dead_ends(graph, fringe.look(graph).spans(fringe.inserts), fringe.inserts)
            added = grow_dead_ends(graph, fringe.look(graph))
            self.mended.update(joins=joins, bases_added=added)
            if not joins and not added:
                return

    def merge_haplotypes(self) -> None:
        """In a large genome, branches that are alike may as well be copies of a repeat, and are left."""
        if sum(len(segment.sequence) for segment in self.graph.segments.values()) > _LARGEST_POPULATION:
            return
        for _ in range(_MOST_ROUNDS):
            before = len(self.graph.segments)
            self.cleaner.follow_majority()
            self.cleaner.clean(even_bubbles=True)
            self.mend_dead_ends()
            if len(self.graph.segments) == before:
                return

    def cut_fold_backs(self) -> None:
        if dead_ends(self.graph):
            self.mended["bases_cut"] += cut_fold_backs(self.graph, self.fringe.look(self.graph))
        log.info("dead ends: %s", dict(self.mended))

    def cross_tandem_repeats(self) -> None:
        if knots := list(find_knots(self.graph, self.cleaner.short_length)):
            self.arrays = untie(self.graph, knots, self.fringe)
            log.info("tandem repeats: %d of %d crossed", len(self.arrays), len(knots))


def _has_long_cover(graph: StringGraph, reads: Reads) -> bool:
    """If so, the map measures tandem arrays on long reads, which beats an estimate from depth."""
    size = sum(len(segment.sequence) for segment in graph.segments.values())
    return len(reads.long.codes) >= _LONG_DEPTH * size


def _require_enough(assembly: Assembly, reads: Reads) -> None:
    total = sum(len(contig.sequence) for contig in assembly.contigs)
    if (
        len(reads.short) < _FEW_READS
        and total < _LITTLE
        and not any(each.circular for each in assembly.contigs)
    ):
        raise _too_little(reads, f"make only {total:,} bases of contig")


def _too_little(reads: Reads, finding: str) -> TooLittleData:
    return TooLittleData(
        f"too little data: its {len(reads.short):,} usable reads {finding}. Sequence it more deeply"
    )
