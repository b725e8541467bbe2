"""Contigs as assemblers write them, with the depth and shape that their headers tell."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from strandline.errors import InputError
from strandline.formats.sequences import Record, alphabet_of, read_records
from strandline.mapping.scaffolding.assembly import Contig

# Ours and Unicycler's, SPAdes' and Velvet's, MEGAHIT's, and BCALM's.
_DEPTH = re.compile(r"(?:\bdepth=|\bcov=|_cov_|\bmulti=|\bkm:f:)(\d+(?:\.\d+)?)", re.IGNORECASE)


def read_dna(paths: Sequence[Path]) -> list[Record]:
    """The records of one sample's files, less empty ones."""
    records: list[Record] = []
    for path in paths:
        found = read_records(path)
        if alphabet_of(found, path) != "dna":
            raise InputError(path, "the file holds protein", "Give DNA, or make it a `sequences` dataset")
        records += [record for record in found if record.sequence]
    return records


def read_draft(paths: Sequence[Path]) -> list[Contig]:
    records = read_dna(paths)
    for name, copies in Counter(record.name for record in records).most_common(1):
        if copies > 1:
            problem = f"the contig {name!r} is in more than one of the sample's files"
            raise InputError(paths[-1], problem, "Give each contig a name of its own")
    return [as_contig(record) for record in records]


def as_contig(record: Record) -> Contig:
    depth = _DEPTH.search(f"{record.name} {record.description}")
    return Contig(record.name, record.sequence, float(depth[1]) if depth else 0.0, record.circular)
