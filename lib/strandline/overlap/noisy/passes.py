"""The overlap stage for long reads, pass by pass."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np

from strandline.overlap.graph import Graph
from strandline.overlap.noisy.ends import trim_adapters, trim_poor_ends
from strandline.overlap.noisy.levelling import level_depth
from strandline.overlap.noisy.long_reads import LongIntake, LongReads
from strandline.overlap.noisy.overlaps import after_trimming, find_overlaps
from strandline.overlap.noisy.periods import unroll
from strandline.overlap.noisy.profile import detect_profile
from strandline.overlap.noisy.result import LongOverlaps
from strandline.overlap.noisy.string_graph import as_graph, build_string_graph
from strandline.overlap.noisy.support import supported_stretches
from strandline.overlap.slices import concatenate
from strandline.strings.packed import Packed

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class LongReadGraph:
    found: LongOverlaps
    graph: Graph  # as users see it
    clones: Packed  # for the map: also reads that overlap no other, since those may still bridge contigs
    passes: dict[str, Any]


def overlap_long_reads(intake: LongIntake, threads: int = 1) -> LongReadGraph:
    reads, ledger = intake.finish(), _Ledger(intake.reads, intake.bases)
    thinning = intake.bases / max(ledger.note("over_limit", reads).bases, 1)
    reads = ledger.note("poor_ends", trim_poor_ends(reads))
    reads = ledger.note("adapters", trim_adapters(reads))
    reads, concatemers = unroll(reads)
    ledger.reads = len(reads)
    levelled = level_depth(reads)
    reads = ledger.note("levelling", levelled.kept)

    profile = detect_profile(reads.lengths, levelled.solid_shares)
    overlaps = find_overlaps(reads.sequences, profile, threads)
    _log.info("%s long reads: %d overlaps", profile.kind, len(overlaps) // 2)
    starts, ends, chimeras = supported_stretches(overlaps, reads.lengths, levelled.is_witness, profile)
    overlaps = after_trimming(overlaps, reads.lengths, starts, ends)
    sound = np.flatnonzero(ends > starts)
    unmatched = reads.select(ends == starts)
    reads = ledger.note("unsupported", reads.pieces(sound, starts[sound], ends[sound]))
    graph, transitive = build_string_graph(reads, overlaps, profile)

    figures = {
        "kind": profile.kind,
        "reads": intake.reads,
        "bases": intake.bases,
        "reads_left": len(reads) + ledger.removed["levelling"]["reads"],
        "min_overlap": profile.min_overlap,
        "removed": ledger.removed,
        "concatemers": concatemers,
        "chimeras": chimeras,
        "overlaps": len(overlaps) // 2,
        "contained_reads": len(reads) - len(graph.reads),
        "transitive_arcs": transitive,
    }
    found = LongOverlaps(reads, levelled.spare, graph, profile, thinning)
    clones = concatenate([reads.sequences, unmatched.sequences])
    return LongReadGraph(found, as_graph(graph, reads), clones, figures)


class _Ledger:
    """What each pass removed."""

    def __init__(self, reads: int, bases: int) -> None:
        self.reads, self.bases = reads, bases
        self.removed: dict[str, dict[str, int]] = {}

    def note(self, name: str, left: LongReads) -> LongReads:
        self.removed[name] = {"reads": self.reads - len(left), "bases": self.bases - left.bases}
        _log.info("long reads, %s: removed %d reads and %d bases", name, *self.removed[name].values())
        self.reads, self.bases = len(left), left.bases
        return left
