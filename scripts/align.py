"""A dataset's genomes or sequences to one alignment, with its blocks, rearrangements and distances."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from strandline.workflow.job import Job, run
from strandline.errors import InputError
from strandline.formats import genome_alignment as files
from strandline.formats.reversals import write_reversals
from strandline.formats.sequences import Record, alphabet_of, read_fasta, read_records, write_fasta
from strandline.formats.stats import read_json, write_json, write_stats
from strandline.formats.tables import read_table, write_table
from strandline.multiple.genomes.align import Options, OriginNotFound, align_genomes
from strandline.multiple.genomes.blocks import GenomeAlignment
from strandline.multiple.genomes.distances import sample_distances
from strandline.multiple.genomes.orders import block_orders, compare_fragments
from strandline.multiple.genomes.stretch import Molecule, bases_in, mostly_reversed
from strandline.multiple.sum_of_pairs import pairwise_bound, sum_of_pairs
from strandline.pairwise.scoring import ALPHABETS, DNA, Alphabet

log = logging.getLogger(__name__)

SHORTEST_ORIGIN = 8
UNRELATED = "Its sequence is unrelated to the others'. Check that it belongs here, or set `align: collinear`."


@dataclass
class Samples:
    records: dict[str, list[Record]] = field(default_factory=dict)
    finished: set[str] = field(default_factory=set)
    left_out: dict[str, str] = field(default_factory=dict)
    alphabet: Alphabet = DNA


def main(job: Job) -> None:
    samples = read_samples(job)
    alignment = align(job, samples)
    samples.left_out |= {name: UNRELATED for name in samples.records if name not in alignment.rows}
    for name, reason in samples.left_out.items():
        log.warning("left out %s: %s", name, reason)

    alphabet = samples.alphabet
    names, rows = list(alignment.rows), [row.text for row in alignment.rows.values()]
    write_fasta(job.output("alignment"), (Record(name, "", row) for name, row in zip(names, rows)))
    files.write_blocks_maf(job.output("maf"), alignment)
    files.write_blocks_table(job.output("blocks"), alignment)
    files.write_records_table(job.output("records"), alignment)
    files.write_missing(job.output("missing"), alignment, alphabet)

    log.info("comparing block orders")
    fragments = block_orders(alignment, borrowed_joins(job))
    comparisons = compare_fragments(fragments)
    files.write_orders(job.output("orders"), fragments)
    write_reversals(job.output("reversals"), comparisons)

    log.info("measuring distances")
    distances = sample_distances(rows, alphabet, job.settings["distance"])
    lines = ([name, *(f"{value:.7g}" for value in row.tolist())] for name, row in zip(names, distances))
    write_table(job.output("distances"), ["sample", *names], lines)

    log.info("bounding the cost")
    value, bound = sum_of_pairs(rows, alphabet.name), pairwise_bound(rows, alphabet.name, job.threads)
    write_json(job.output("certificate"), bound.certificate)
    write_stats(
        job.output("stats"),
        objective="sum-of-pairs cost",
        value=value,
        lower_bound=bound.value,
        proven_optimal=value == bound.value or (alignment.method == "exact" and len(alignment.blocks) == 1),
        alphabet=alphabet.name,
        distance=job.settings["distance"],
        most_reversals=max((compared.distance for _, _, compared in comparisons), default=0),
        left_out=dict(sorted(samples.left_out.items())),
        **describe(alignment),
    )


def read_samples(job: Job) -> Samples:
    samples = Samples()
    for path in job.inputs("sequences"):
        records = read_records(path)
        samples.alphabet = ALPHABETS[alphabet_of(records, path)]
        samples.records |= {record.name: [record] for record in records}
    for name, path in zip(job.params["genome_names"], job.inputs("genomes")):
        samples.records[name] = read_records(path)
        if alphabet_of(samples.records[name], path) != DNA.name:
            raise InputError(path, "a genome must be DNA or RNA", "Give proteins to a dataset as `sequences`")
    samples.finished = set(samples.records)
    for name, path, stats in zip(job.params["mapped_names"], job.inputs("scaffolds"), job.inputs("stats")):
        if (outcome := read_json(stats))["status"] == "ok":
            samples.records[name] = read_fasta(path)
        else:
            samples.left_out[name] = outcome["reason"]
    unknown = samples.alphabet.letters[samples.alphabet.unknown]
    for name, records in list(samples.records.items()):
        if not any(record.sequence.strip(unknown) for record in records):
            samples.left_out[name] = "Its sequence is empty or wholly unknown. Check its file."
            del samples.records[name]
    return samples


def align(job: Job, samples: Samples) -> GenomeAlignment:
    settings, circular = job.settings, job.params["circular"] if samples.alphabet is DNA else False
    origin = settings["origin"] or ""
    is_sample = origin in samples.records or origin in samples.left_out
    motif = "" if is_sample or not origin else as_sequence(origin, samples)
    if motif and circular == "auto" and all(len(records) == 1 for records in samples.records.values()):
        circular = True  # only a circle can start where it is told to
    options = Options(
        alphabet=samples.alphabet,
        method=settings["method"],
        collinear=settings["collinear"] is True,
        detect_circles=circular is not False,
        shortest_block=None if settings["shortest_block"] == "auto" else settings["shortest_block"],
        origin_sequence=motif,
        leaders=[{origin}, samples.finished],
        threads=job.threads,
    )
    molecules = [list(molecules_of(name, records, circular)) for name, records in samples.records.items()]
    try:
        return align_genomes(molecules, options)
    except OriginNotFound:
        raise InputError(
            "align.origin", "no genome holds this sequence", "Check it, or name a sample"
        ) from None


def as_sequence(origin: str, samples: Samples) -> str:
    sequence = "".join(origin.split()).upper().replace("U", "T")
    if len(sequence) < SHORTEST_ORIGIN or not set(sequence) <= set(DNA.letters):
        guesses = get_close_matches(origin, sorted(samples.records), 1)
        cure = f"Use {guesses[0]!r} if you meant it" if guesses else "Check its spelling"
        problem = f"{origin!r} is neither a sample nor a sequence of {SHORTEST_ORIGIN} bases or more"
        raise InputError("align.origin", problem, cure)
    return sequence


def molecules_of(sample: str, records: list[Record], circular: bool | str) -> Iterator[Molecule]:
    for record in records:
        is_circle = circular is True if record.circular is None else record.circular and circular is not False
        if record.sequence:
            yield Molecule(sample, record.name, record.sequence, is_circle, record.circular)


def borrowed_joins(job: Job) -> dict[tuple[str, str], list[tuple[int, int]]]:
    joins = defaultdict(list)
    for name, path in zip(job.params["mapped_names"], job.inputs("joins")):
        for join in read_table(path):
            if join["relatives_only"] == "true":
                joins[name, join["scaffold"]].append((int(join["start"]), int(join["end"])))
    return joins


def describe(alignment: GenomeAlignment) -> dict[str, Any]:
    rows = alignment.rows
    core = [block for block in alignment.blocks if len(block.rows) == len(rows)]
    unplaced: defaultdict[str, int] = defaultdict(int)
    for molecule in alignment.unplaced:
        unplaced[molecule.sample] += len(molecule)
    return {
        "method": alignment.method,
        "circular": alignment.replicons[0].circular,
        "sequences": len(rows),
        "distinct_genomes": alignment.distinct,
        "columns": sum(block.width for block in alignment.blocks),
        "replicons": len(alignment.replicons),
        "blocks": len(alignment.blocks),
        "core_blocks": len(core),
        "block_starts": alignment.block_starts,
        "samples": {
            name: {
                "aligned_bases": bases_in(row.pieces),
                "core_bases": sum(bases_in(block.rows[name].pieces) for block in core),
                "unplaced_bases": unplaced[name],
                "reversed": mostly_reversed(row.pieces),
            }
            for name, row in rows.items()
        },
    }


if __name__ == "__main__":
    run(main)
