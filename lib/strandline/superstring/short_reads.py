"""From the overlap graph of short reads to consensus contigs, pass by pass."""

import logging
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from strandline.errors import TooLittleData
from strandline.overlap.graph import Graph
from strandline.overlap.reads import Reads
from strandline.superstring.bridging import bridge_repeats
from strandline.superstring.cleaning import Cleaner
from strandline.superstring.consensus import call_consensus
from strandline.superstring.contigs import Assembly
from strandline.superstring.dead_ends import cut_fold_backs, dead_ends, grow_dead_ends, join_dead_ends
from strandline.superstring.debris import SHORTEST_CONTIG, remove_debris, without_thin_scraps
from strandline.superstring.fringe import Fringe
from strandline.superstring.layout import close_cycles, join_greedily
from strandline.superstring.string_graph import StringGraph
from strandline.superstring.tandems import find_knots, untie

log = logging.getLogger(__name__)

_MOST_ROUNDS = 8
# So few reads, which close no circle and make so little, are a failed library and not a small genome.
_FEW_READS = 500
_LITTLE = 2000


@dataclass(frozen=True)
class Options:
    close_cycles: bool = True
    use_mates: bool = True
    least_frequency: float = 0.02
    threads: int = 1


def assemble_short_reads(overlaps: Graph, reads: Reads, options: Options) -> Assembly:
    if not overlaps.segments:
        raise _too_little(reads, "overlap nowhere")
    graph = StringGraph(overlaps)
    work = _Simplifier(graph, reads, options)
    work.settle(even_bubbles=False)
    work.mend_dead_ends()
    work.settle(even_bubbles=True)
    work.cross_tandem_repeats()

    join_greedily(graph)
    circles = close_cycles(graph) if options.close_cycles else set()
    debris = remove_debris(graph, circles)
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
        "mates": {"joins": work.mate_joins, "insert": work.fringe.inserts and work.fringe.inserts.median},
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
        self.fringe = Fringe(reads, read_length, options.threads)
        self.use_mates = options.use_mates and reads.pairs > 0
        self.mate_joins = 0
        self.mended = Counter(bases_added=0, joins=0, bases_cut=0)
        self.arrays: list[int] = []

    def settle(self, even_bubbles: bool) -> None:
        self.cleaner.clean(even_bubbles)
        for _ in range(_MOST_ROUNDS if self.use_mates else 0):
            if not (joins := bridge_repeats(self.graph, self.fringe)):
                break
            self.mate_joins += joins
            self.cleaner.clean(even_bubbles)
        removed, left = dict(self.cleaner.removed), len(self.graph.segments)
        log.info("cleaning: removed %s; %d joins by mates; %d segments left", removed, self.mate_joins, left)

    def mend_dead_ends(self) -> None:
        graph, fringe = self.graph, self.fringe
        for _ in range(_MOST_ROUNDS):
            if not dead_ends(graph):
                return
            view = fringe.look(graph)
            spans = view.spans(fringe.inserts) if fringe.inserts and self.use_mates else {}
            if joins := join_dead_ends(graph, spans, fringe.inserts):
                self.mended["joins"] += joins
                view = fringe.look(graph)
            if not (added := grow_dead_ends(graph, view)) and not joins:
                break
            self.mended["bases_added"] += added
        self.mended["bases_cut"] += cut_fold_backs(graph, fringe.look(graph))
        log.info("dead ends: %s", dict(self.mended))

    def cross_tandem_repeats(self) -> None:
        if knots := list(find_knots(self.graph, self.cleaner.short_length)):
            view = self.fringe.look(self.graph)
            self.arrays = [
                bases for knot in knots if (bases := untie(self.graph, knot, view, self.fringe.width))
            ]
            self.graph.compact()
            log.info("tandem repeats: %d of %d crossed", len(self.arrays), len(knots))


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
