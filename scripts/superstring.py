"""A sample's overlap graph and reads to consensus contigs."""

from contextlib import suppress
from typing import Any

from strandline.workflow.job import Job, run
from strandline.errors import TooLittleData
from strandline.formats.assembly import write_contig_graph, write_contigs, write_depth, write_minor_alleles
from strandline.formats.gfa import read_gfa
from strandline.formats.read_store import read_reads
from strandline.formats.stats import require_ok, write_stats
from strandline.overlap.reads import Reads
from strandline.superstring.contigs import Assembly
from strandline.superstring.figures import describe
from strandline.superstring.short_reads import Options, assemble_short_reads


def main(job: Job) -> None:
    overlap_stats = require_ok(job.input("stats"))
    reads = read_reads(job.input("reads"))
    method = "greedy" if job.settings["method"] == "greedy" else "cycle_cover"
    linear = job.params["circular"] is False
    options = Options(
        close_cycles=method == "cycle_cover" and not linear,
        linear=linear,
        use_mates=job.settings["use_mates"],
        diverse=overlap_stats["passes"].get("correction", {}).get("diverse_population", False),
        least_frequency=job.settings["min_allele_frequency"],
        threads=job.threads,
    )
    if job.input("long_reads").stat().st_size:
        assembly, figures = assemble_with_long_reads(job, reads, options, overlap_stats["min_overlap"])
    else:
        assembly, figures = assemble_short(job, reads, options, overlap_stats["min_overlap"])
    write_assembly(job, assembly.longest_first(), {"method": method, **figures})


def assemble_short(
    job: Job, reads: Reads, options: Options, min_overlap: int
) -> tuple[Assembly, dict[str, Any]]:
    assembly = assemble_short_reads(read_gfa(job.input("graph")), reads, options)
    return assembly, {
        "layout": "short_reads",
        **describe(assembly, float(reads.short.lengths.mean()), min_overlap),
    }


def assemble_with_long_reads(
    job: Job, reads: Reads, options: Options, min_overlap: int
) -> tuple[Assembly, dict[str, Any]]:
    """Short reads give the contigs if they can, and the map then joins those by the long ones."""
    from strandline.formats.long_store import read_long_overlaps
    from strandline.superstring.noisy.passes import assemble_long_reads, should_lead

    found = read_long_overlaps(job.input("long_reads"))
    if len(reads.short) and not should_lead(found, reads):
        with suppress(TooLittleData):
            return assemble_short(job, reads, options, min_overlap)
    assembly = assemble_long_reads(found, reads, options)
    figures = describe(assembly, float(found.reads.lengths.mean()), found.profile.min_overlap)
    return assembly, {"layout": "long_reads", **figures}


def write_assembly(job: Job, assembly: Assembly, figures: dict[str, Any]) -> None:
    write_contigs(job.output("contigs"), assembly)
    write_contig_graph(job.output("graph"), assembly)
    write_depth(job.output("depth"), assembly)
    write_minor_alleles(job.output("minor_alleles"), assembly)
    write_stats(job.output("stats"), **figures)


if __name__ == "__main__":
    run(main)
