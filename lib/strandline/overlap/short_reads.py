"""From raw short reads to their reduced overlap graph, pass by pass."""

import logging
from collections import Counter, deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np

from strandline.arrays import Codes, Floats, Words
from strandline.errors import TooLittleData
from strandline.overlap.correction import MAJORITY_LEAD, correct, crosses_variant
from strandline.overlap.exact import both_strands, find_arcs, find_redundant
from strandline.overlap.graph import Graph
from strandline.overlap.levelling import Levelled, Leveller, Sampled, sample_kmers
from strandline.overlap.locality import clustered_order
from strandline.overlap.reads import Reads
from strandline.overlap.slices import gather, select
from strandline.overlap.spectrum import count_kmers
from strandline.overlap.trimming import Trimmed, trim
from strandline.overlap.unitigs import compact
from strandline.strings.encoding import UNKNOWN
from strandline.strings.packed import Packed

log = logging.getLogger(__name__)

MOST_BASES = 1_500_000_000

_RARELY = 0.05  # where fewer mates overlap, many of those lie in two copies of a tandem repeat
_VARIANT_SAMPLE = 400  # reads
_DIVERSE_SHARE = 0.5  # of reads that cross a variant; the repeats of one genome stay well below it
_MAJORITY_ROUNDS = 4


@dataclass(frozen=True)
class ShortReadGraph:
    graph: Graph
    reads: Reads
    passes: dict[str, Any]


class Intake:
    """Trims and levels batches of reads while the caller goes on reading the next."""

    def __init__(self, depth: int, seed: int, threads: int) -> None:
        self.depth = depth
        self.leveller = Leveller(depth, seed, threads)
        self.figures: Counter[str] = Counter()
        self._ahead = threads - 1
        self._pool = ThreadPoolExecutor(max(self._ahead, 1))
        self._waiting: deque[Future[tuple[Sampled, dict[str, int]]]] = deque()

    def add(self, reads: Packed, qualities: Codes | None, paired: bool) -> None:
        self.figures.update(reads=len(reads), bases=len(reads.codes))
        self._waiting.append(self._pool.submit(_prepare, reads, qualities, paired))
        self._collect(self._ahead)

    def finish(self) -> Levelled:
        self._collect(0)
        self._pool.shutdown()
        return self.leveller.finish()

    def _collect(self, leave: int) -> None:
        while len(self._waiting) > leave:
            batch, figures = self._waiting.popleft().result()
            self.figures.update(figures)
            self.leveller.add(batch)
            if self.leveller.bases > MOST_BASES:
                raise TooLittleData(
                    f"even thinned, its reads hold over {MOST_BASES:,} bases, which is no small genome. "
                    "Pick the target with `overlap.bait`, or drop the host with `overlap.screen`"
                )


def _prepare(reads: Packed, qualities: Codes | None, paired: bool) -> tuple[Sampled, dict[str, int]]:
    trimmed, figures = trim(reads, qualities, paired)
    figures["reads_left"] = int(np.count_nonzero(trimmed.reads.lengths))
    figures["overlapping_pairs"] = int(np.count_nonzero(trimmed.overlaps))
    return sample_kmers(trimmed), figures


def overlap_short_reads(intake: Intake, min_overlap: int, threads: int) -> ShortReadGraph:
    passes: dict[str, Any] = {}

    def note(name: str, **figures: Any) -> None:
        log.info("%s: %s", name, ", ".join(f"{key} {value}" for key, value in figures.items()))
        passes[name] = figures

    levelled = intake.finish()
    note("trimming", **intake.figures)
    reads = _for_consensus(levelled.pairs, levelled.weights(intake.leveller.ceiling))
    depth = min(intake.depth, intake.leveller.ceiling)
    levelled = levelled.below(depth)
    kept = np.count_nonzero(levelled.pairs.reads.lengths)
    note("levelling", reads_removed=intake.figures["reads_left"] - kept, reads_for_consensus=len(reads.short))
    fragments, weights = _merge_mates(levelled.pairs, levelled.weights(depth))
    del levelled
    order = clustered_order(fragments, threads)
    fragments, weights = select(fragments, order, threads), weights[order]

    table = count_kmers(fragments, threads=threads)
    mended, replaced = correct(fragments, table, threads=threads)
    diverse = _is_diverse(mended, table)
    for _ in range(_MAJORITY_ROUNDS if diverse else 0):
        table = count_kmers(mended, np.rint(weights).astype(np.int64), threads)
        mended, more = correct(mended, table, MAJORITY_LEAD, threads)
        replaced += more
    if diverse:
        table = count_kmers(mended, threads=threads)
    mended = select(mended, mended.lengths > min_overlap, threads)
    note(
        "correction",
        bases_replaced=replaced,
        bases_cut=len(fragments.codes) - len(mended.codes),
        reads_removed=len(fragments) - len(mended),
        diverse_population=diverse,
    )
    del fragments
    if not len(mended):
        raise TooLittleData(
            f"none of the {intake.figures['reads']:,} reads keeps more than {min_overlap} good bases. "
            "Check the run's quality, or sequence the sample again"
        )

    duplicate, contained = find_redundant(mended, min_overlap, threads)
    note("containment", duplicates=int(duplicate.sum()), contained=int(contained.sum()))
    vertices = both_strands(select(mended, ~(duplicate | contained), threads), threads)
    del mended
    arcs = find_arcs(vertices, min_overlap, threads)
    note("overlaps", reads=len(vertices) // 2, arcs=len(arcs.sources), transitive_arcs=arcs.transitive)
    graph = compact(vertices, arcs, table)
    lone = len(vertices) // 2 - sum(segment.reads for segment in graph.segments)
    note("unitigs", segments=len(graph.segments), links=len(graph.links), lone_reads=lone)
    return ShortReadGraph(graph, reads, passes)


def _for_consensus(pairs: Trimmed, weights: Floats) -> Reads:
    """Whole pairs first and then lone reads, with every doubtful base made N."""
    present = pairs.reads.lengths > 0
    mated = np.repeat(present[::2] & present[1::2], 2)
    order = np.concatenate([np.flatnonzero(mated), np.flatnonzero(present & ~mated)])
    short = select(pairs.reads, order)
    np.minimum(short.codes, UNKNOWN, out=short.codes)
    return Reads(short, int(mated.sum()) // 2, Packed.of([]), weights[order // 2])


def _merge_mates(pairs: Trimmed, weights: Floats) -> tuple[Packed, Floats]:
    """Overlapping mates as one read, other reads as they are, and the weight of each."""
    overlaps = pairs.overlaps
    if np.count_nonzero(overlaps) < _RARELY * len(overlaps):
        overlaps = np.zeros_like(overlaps)
    merged = np.zeros(len(pairs.reads), np.bool_)
    merged[1::2] = overlaps > 0
    starts, ends = pairs.reads.offsets[:-1], pairs.reads.offsets[1:].copy()
    ends[1::2] -= overlaps
    pieces = gather(pairs.reads.codes, starts, ends, merged)
    opens = np.flatnonzero(~merged & (ends > starts))
    return Packed(pieces.codes, np.append(pieces.offsets[opens], len(pieces.codes))), weights[opens // 2]


def _is_diverse(reads: Packed, table: Words) -> bool:
    sample = select(reads, np.arange(0, len(reads), len(reads) // _VARIANT_SAMPLE + 1))
    share = crosses_variant(sample, table).sum() / max(len(sample), 1)
    log.info("%.0f%% of reads cross a variant", 100 * share)
    return bool(share >= _DIVERSE_SHARE)
