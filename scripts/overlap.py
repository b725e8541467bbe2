"""A sample's reads to its cleaned reads and their reduced overlap graph."""

from collections.abc import Iterator

from strandline.errors import TooLittleData
from strandline.formats.gfa import write_gfa
from strandline.formats.read_store import write_reads
from strandline.formats.read_stream import ReadBatch, stream_reads
from strandline.formats.stats import write_stats
from strandline.overlap.short_reads import Intake, overlap_short_reads
from strandline.workflow.job import Job, run


def open_batches(job: Job) -> Iterator[ReadBatch]:
    for path, mate_path in zip(job.inputs("reads1"), job.inputs("reads2")):
        yield from stream_reads(path, mate_path)
    for path in job.inputs("single"):
        yield from stream_reads(path)


def main(job: Job) -> None:
    intake = Intake(job.settings["max_depth"], job.seed, job.threads)
    for batch in open_batches(job):
        intake.add(batch.reads, batch.qualities, batch.paired)
    if not intake.figures["reads"]:
        raise TooLittleData("its files hold no reads. Check that they are the right ones")
    result = overlap_short_reads(intake, job.settings["min_overlap"], job.threads)
    write_gfa(job.output("graph"), result.graph)
    write_reads(job.output("reads"), result.reads)
    write_stats(
        job.output("stats"),
        reads=intake.figures["reads"],
        bases=intake.figures["bases"],
        reads_kept=result.passes["trimming"]["reads_left"],
        min_overlap=job.settings["min_overlap"],
        passes=result.passes,
    )


if __name__ == "__main__":
    run(main)
