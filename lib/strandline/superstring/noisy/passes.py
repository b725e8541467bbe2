"""The superstring stage for long reads, pass by pass."""

import logging
from dataclasses import replace

import numpy as np

from strandline.arrays import Codes
from strandline.errors import TooLittleData
from strandline.overlap.noisy.long_reads import LongReads
from strandline.overlap.noisy.profile import VERY_NOISY, Profile
from strandline.overlap.noisy.result import LongOverlaps
from strandline.overlap.reads import Reads
from strandline.strings.encoding import decode
from strandline.strings.packed import Packed
from strandline.superstring.contigs import Assembly, Contig
from strandline.superstring.noisy.census import coverages, minor_alleles
from strandline.superstring.noisy.finishing import finish, renumbered, with_overhangs, worth_keeping
from strandline.superstring.noisy.layout import Draft, lay_out
from strandline.superstring.noisy.placing import Placed
from strandline.superstring.noisy.polishing import polish
from strandline.superstring.short_reads import Options

_log = logging.getLogger(__name__)

_ROUGH_DEPTH, _FULL_DEPTH = 12, 80
_MOST_PASSES = 3
_SETTLED = 0.03  # edits a base, after which anchors are dense enough for the pass to have been final
_SHORT_READ_QUALITY = 30
_THIN_SHORT_DEPTH, _FAIR_LONG_DEPTH = 15, 8


def assemble_long_reads(found: LongOverlaps, short: Reads | None, options: Options) -> Assembly:
    """Long reads give the layout. They and any short reads give the consensus."""
    profile, threads = found.profile, options.threads
    drafts, links, removed = lay_out(found)
    _log.info("layout: %d drafts, after removing %s", len(drafts), removed)
    _require(drafts)
    placed = Placed(drafts, found.reads, profile, threads)
    keep = worth_keeping(placed, links, profile)
    drafts, rough_edits = polish(placed, _ROUGH_DEPTH, profile.reach, False, threads)
    drafts, links = (
        [draft for draft, kept in zip(with_overhangs(drafts, placed), keep) if kept],
        renumbered(links, keep),
    )
    _require(drafts)

    reads = _all_reads(found, short)
    drafts, edits = _settle(drafts, reads, profile, threads)
    _log.info("polishing: %d contigs, with %s edits pass by pass", len(drafts), [rough_edits, *edits])
    placed = Placed(drafts, reads, profile, threads)
    contigs = [
        Contig(decode(draft.codes), draft.circular and options.close_cycles, coverage)
        for draft, coverage in zip(drafts, coverages(placed))
    ]
    alleles = (
        [] if profile.kind == VERY_NOISY.kind else minor_alleles(placed, options.least_frequency, threads)
    )
    passes = {
        "cleaning": removed,
        "consensus": {
            "changes": rough_edits + sum(edits),
            "reads_unplaced": len(reads) - len(np.unique(placed.hits.query)),
        },
        "debris": {"contigs": int(np.count_nonzero(~keep))},
    }
    return replace(finish(contigs, links, alleles), passes=passes)


def should_lead(found: LongOverlaps, short: Reads) -> bool:
    """Whether the long reads should give the layout: short ones are too thin, and they are not."""
    size = max(_length(lay_out(found)[0]), 1)
    short_depth = np.sum(short.short.lengths * (1 if short.weights is None else short.weights)) / size
    return bool(
        short_depth < _THIN_SHORT_DEPTH and found.reads.bases / size > min(short_depth, _FAIR_LONG_DEPTH)
    )


def polish_stretch(draft: Codes, reads: Packed) -> Codes:
    """The consensus of a few long reads of unknown accuracy over one of them, or any other draft."""
    profile = VERY_NOISY._replace(k=13)
    return _settle([Draft(draft, circular=False)], LongReads.of(reads), profile, threads=1)[0][0].codes


def _settle(
    drafts: list[Draft], reads: LongReads, profile: Profile, threads: int
) -> tuple[list[Draft], list[int]]:
    edits: list[int] = []
    while not edits or (len(edits) < _MOST_PASSES and edits[-1] > _SETTLED * _length(drafts)):
        placed = Placed(drafts, reads, profile, threads)
        drafts, count = polish(placed, _FULL_DEPTH, profile.reach, len(edits) % 2 == 0, threads)
        edits.append(count)
    return drafts, edits


def _all_reads(found: LongOverlaps, short: Reads | None) -> LongReads:
    """Each weighted so that together they give the sample's depth."""
    parts = [replace(found.reads, weights=np.full(len(found.reads), found.thinning)), found.spare]
    if short is not None:
        scored = LongReads.of(short.short, np.full(len(short.short.codes), _SHORT_READ_QUALITY, np.uint8))
        parts.append(scored if short.weights is None else replace(scored, weights=short.weights))
    return LongReads.joined(parts)


def _length(drafts: list[Draft]) -> int:
    return sum(len(draft.codes) for draft in drafts)


def _require(drafts: list[Draft]) -> None:
    if not drafts:
        raise TooLittleData(
            "too few long reads overlap each other to give a contig. Sequence the sample more deeply"
        )
