"""Order, orient and join a sample's contigs."""

import logging

from strandline.workflow.job import Job, run
from strandline.errors import InputError, TooLittleData
from strandline.formats.drafts import as_contig, read_dna, read_draft
from strandline.formats.gfa import read_gfa
from strandline.formats.hybridization import read_hybridization
from strandline.formats.read_store import read_reads
from strandline.formats.relatives import read_relatives
from strandline.formats.scaffolds import write_map
from strandline.formats.sequences import read_fasta
from strandline.formats.stats import require_ok
from strandline.mapping.scaffolding.assembly import Assembly, Overlap
from strandline.mapping.scaffolding.end_overlaps import draft_overlaps
from strandline.mapping.scaffolding.evidence import Evidence, Library
from strandline.mapping.scaffolding.finished import mates_leave_both_ends, open_contigs, unchanged
from strandline.overlap.reads import Reads
from strandline.strings.packed import Packed

log = logging.getLogger(__name__)


def load_assembly(job: Job) -> Assembly:
    if job.inputs("draft"):
        contigs = read_draft(job.inputs("draft"))
        if not contigs:
            raise TooLittleData("the draft holds no bases. Check that it is the right file")
        return Assembly(contigs, draft_overlaps(contigs))
    require_ok(job.input("stats"))
    contigs = [as_contig(record) for record in read_fasta(job.input("contigs"))]
    graph = read_gfa(job.input("graph"))
    number = {contig.name: at for at, contig in enumerate(contigs)}
    start = [2 * number[segment.name] for segment in graph.segments]
    overlaps = [
        Overlap(
            start[link.source] + (not link.source_reverse),
            start[link.target] + link.target_reverse,
            link.overlap,
        )
        for link in graph.links
    ]
    return Assembly(contigs, overlaps)


def load_reads(job: Job) -> Reads | None:
    """A draft is mapped without its reads if they were too few to keep."""
    stores = [path for path in job.inputs("reads") if path.stat().st_size]
    return read_reads(stores[0]) if stores else None


def load_library(job: Job) -> Library | None:
    tables, sequences = job.inputs("hybridization"), job.inputs("probes")
    if bool(tables) != bool(sequences):
        problem = "`map.hybridization` and `map.probes` go together"
        raise InputError([*tables, *sequences][0], problem, "Give both the table and its probes' sequences")
    if not tables:
        return None
    table = read_hybridization(tables[0])
    known = {record.name: record.sequence for record in read_dna(sequences)}
    if missing := [probe for probe in table.probes if probe not in known]:
        raise InputError(
            sequences[0], f"the table's probe {missing[0]!r} has no sequence", "Add it under that name"
        )
    return Library(table.clones, Packed.of_dna([known[probe] for probe in table.probes]), table.hits)


def may_join(job: Job, assembly: Assembly, may_close: bool) -> bool:
    """A lone open contig can only be closed, and that takes a sign of its own."""
    contigs = open_contigs(assembly)
    if len(contigs) != 1 or not may_close:
        return len(contigs) > 1
    if assembly.neighbours[2 * contigs[0]]:
        return True
    reads = load_reads(job)
    if reads is None:
        return False
    long_reads_unused = len(reads.long) > 0 and bool(job.inputs("draft") or len(reads.short))
    return long_reads_unused or mates_leave_both_ends(assembly, contigs[0], reads)


def main(job: Job) -> None:
    assembly, library = load_assembly(job), load_library(job)
    may_close = job.params["circular"] is not False
    if not may_join(job, assembly, may_close):
        log.info("nothing to join")
        write_map(job.output, assembly, unchanged(assembly), relatives=[])
        return

    from strandline.mapping.scaffolding.solve import map_contigs

    relatives = read_relatives(job.input("relatives"), job.params["name"]) if job.inputs("relatives") else []
    evidence = Evidence(
        load_reads(job), relatives, library, whole_graph=not job.inputs("draft"), may_close=may_close
    )
    found = map_contigs(assembly, evidence, job.threads)
    used = [{"name": each.name, "distance": round(each.distance, 5)} for each in relatives]
    write_map(job.output, assembly, found, relatives=used)


if __name__ == "__main__":
    run(main)
