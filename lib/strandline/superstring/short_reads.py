"""From the overlap graph of short reads to consensus contigs, pass by pass."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from strandline.errors import TooLittleData
from strandline.overlap.graph import Graph
from strandline.overlap.reads import Reads
from strandline.superstring.bridging import bridge_repeats
from strandline.superstring.cleaning import Cleaner
from strandline.superstring.consensus import call_consensus
from strandline.superstring.contigs import Assembly
from strandline.superstring.debris import SHORTEST_CONTIG, without_debris
from strandline.superstring.layout import close_cycles, join_greedily
from strandline.superstring.mates import Mates
from strandline.superstring.string_graph import StringGraph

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
    cleaner = Cleaner(graph, int(np.percentile(reads.short.lengths, 90)))
    mates = Mates(reads, options.threads)
    joins = 0
    for even_bubbles in (False, True):
        cleaner.clean(even_bubbles)
        log.info("cleaning: %d segments left, removed %s", len(graph.segments), dict(cleaner.removed))
        for _ in range(_MOST_ROUNDS if options.use_mates else 0):
            if not (bridged := bridge_repeats(graph, mates)):
                break
            joins += bridged
            cleaner.clean(even_bubbles)
            log.info("mates: %d joins, %d segments left", bridged, len(graph.segments))

    join_greedily(graph)
    circles = close_cycles(graph) if options.close_cycles else set()
    circular = np.array([number in circles for number in graph.segments], np.bool_)
    layout = graph.frozen()
    log.info("layout: %d contigs, %d closed, %d links open", len(circular), len(circles), len(layout.links))

    drafts = [segment.sequence for segment in layout.segments]
    consensus = call_consensus(
        drafts, circular, layout.links, reads, options.least_frequency, options.threads
    )
    log.info("consensus: %d changes, %d minor alleles", consensus.changes, len(consensus.alleles))
    assembly = without_debris(Assembly(consensus.contigs, layout.links, consensus.alleles))
    log.info("debris: %d contigs removed", len(drafts) - len(assembly.contigs))
    _require_enough(assembly, reads)
    passes = {
        "cleaning": dict(cleaner.removed),
        "mates": {"joins": joins, "insert": mates.inserts and mates.inserts.median},
        "consensus": {
            "changes": consensus.changes,
            "reads_unplaced": len(reads.short) - consensus.reads_placed,
        },
        "debris": {"contigs": len(drafts) - len(assembly.contigs)},
    }
    return replace(assembly, passes=passes)


def _require_enough(assembly: Assembly, reads: Reads) -> None:
    total = sum(len(contig.sequence) for contig in assembly.contigs)
    if total < SHORTEST_CONTIG:
        raise _too_little(reads, f"make no contig of {SHORTEST_CONTIG} bases")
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
