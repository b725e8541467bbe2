"""A sample's reads to its cleaned reads and their reduced overlap graph."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from strandline.workflow.job import Job, run
from strandline.errors import InputError, TooLittleData
from strandline.formats.gfa import write_gfa
from strandline.formats.read_store import write_reads
from strandline.formats.read_stream import stream_reads
from strandline.formats.sequences import alphabet_of, read_records
from strandline.formats.stats import write_stats
from strandline.overlap.batch import Batch, ReadFilter, are_long, selected
from strandline.overlap.graph import Graph
from strandline.overlap.noisy.long_reads import LongIntake
from strandline.overlap.reads import Reads
from strandline.overlap.short_reads import Intake, ShortReadGraph, overlap_short_reads
from strandline.strings.packed import Packed

log = logging.getLogger(__name__)


def open_batches(job: Job) -> Iterator[Batch]:
    """A lane is long if the sheet says so, or if its first reads are."""
    lanes: list[tuple[Path, Path | None, bool | None]] = [
        *((path, mate_path, None) for path, mate_path in zip(job.inputs("reads1"), job.inputs("reads2"))),
        *((path, None, None) for path in job.inputs("single")),
        *((path, None, True) for path in job.inputs("long_reads")),
    ]
    for path, mate_path, is_long in lanes:
        for batch in stream_reads(path, mate_path):
            is_long = are_long(batch.reads) if is_long is None else is_long
            yield Batch(batch.reads, batch.qualities, batch.paired and not is_long, is_long)


def filtered(job: Job, filters: dict[str, ReadFilter], removed: dict[str, int]) -> Iterator[Batch]:
    for batch in open_batches(job):
        for name, read_filter in filters.items():
            keep = read_filter.keeps(batch)
            removed[name] = removed.get(name, 0) + int(np.count_nonzero(~keep))
            batch = selected(batch, keep)
        if len(batch.reads):
            yield batch


def main(job: Job) -> None:
    filters = open_filters(job)
    short_intake, long_intake, removed = take_in(job, filters)
    found = overlap_short(job, short_intake, may_fail=long_intake.reads > 0)
    kept = short_intake.figures["reads_left"] if found.passes else 0
    job.output("long_reads").touch()
    if long_intake.reads:
        found = add_long(job, long_intake, found)
        kept += found.passes["long_reads"]["reads_left"]

    write_gfa(job.output("graph"), found.graph)
    write_reads(job.output("reads"), found.reads)
    filtering = {name: {"reads_removed": removed[name], **filters[name].figures} for name in filters}
    write_stats(
        job.output("stats"),
        reads=short_intake.figures["reads"] + long_intake.reads + sum(removed.values()),
        bases=short_intake.figures["bases"] + long_intake.bases,
        reads_kept=kept,
        min_overlap=job.settings["min_overlap"],
        passes=filtering | found.passes,
    )


def take_in(job: Job, filters: dict[str, ReadFilter]) -> tuple[Intake, LongIntake, dict[str, int]]:
    """The short reads, the long reads, and how many each filter removed."""
    short, long = Intake(job.settings["max_depth"], job.seed, job.threads), LongIntake()
    removed: dict[str, int] = {}
    for batch in filtered(job, filters, removed):
        if batch.is_long:
            long.add(batch.reads, batch.qualities)
        else:
            short.add(batch.reads, batch.qualities, batch.paired)
    if short.figures["reads"] or long.reads:
        return short, long, removed
    if any(removed.values()):
        raise TooLittleData(f"no read is left by {' and '.join(filters)}. Check the file that each names")
    raise TooLittleData("its files hold no reads. Check that they are the right ones")


def open_filters(job: Job) -> dict[str, ReadFilter]:
    """The screen comes first, so that the bait cannot grow into the host."""
    filters: dict[str, ReadFilter] = {}
    for host in job.inputs("screen"):
        from strandline.overlap.screen import Screen

        filters["screen"] = Screen(partial(open_sequences, host))
        if not filters["screen"].figures["host_bases"]:
            raise InputError(host, "the file holds no sequence", "Check that it is the right file")
    for path in job.inputs("bait"):
        from strandline.overlap.bait import MOST_BAIT, grow_bait

        records = read_records(path)
        relative = Packed.of_dna([record.sequence for record in records])
        if alphabet_of(records, path) != "dna" or len(relative.codes) > MOST_BAIT:
            problem = f"a bait must be DNA or RNA, of at most {MOST_BAIT:,} bases"
            raise InputError(
                path, problem, "Give the nucleotide sequence of a relative, or of one of its genes"
            )
        filters["bait"] = grow_bait(relative, lambda: filtered(job, filters, {}))
    return filters


def open_sequences(path: Path) -> Iterator[Packed]:
    return (batch.reads for batch in stream_reads(path))


def overlap_short(job: Job, intake: Intake, may_fail: bool) -> ShortReadGraph:
    """Empty if there are no short reads, or if they are useless and long ones can do without them."""
    try:
        if intake.figures["reads"]:
            return overlap_short_reads(intake, job.settings["min_overlap"], job.threads)
    except TooLittleData as finding:
        if not may_fail:
            raise
        log.warning("the short reads are left out: %s", finding)
    return ShortReadGraph(Graph([], []), Reads(Packed.of([]), 0, Packed.of([])), {})


def add_long(job: Job, intake: LongIntake, short: ShortReadGraph) -> ShortReadGraph:
    """Overlap the long reads and store their overlaps. Their graph stands in if short reads gave none."""
    from strandline.formats.long_store import write_long_overlaps
    from strandline.overlap.noisy.passes import overlap_long_reads

    long = overlap_long_reads(intake, job.threads)
    write_long_overlaps(job.output("long_reads"), long.found)
    return ShortReadGraph(
        short.graph if short.passes else long.graph,
        replace(short.reads, long=long.clones),
        {**short.passes, "long_reads": long.passes},
    )


if __name__ == "__main__":
    run(main)
