"""The files that describe a sample's contigs. Contigs are named by their order."""

from pathlib import Path

import numpy as np

from strandline.formats.gfa import write_gfa
from strandline.formats.sequences import Record, write_fasta
from strandline.formats.tables import write_table
from strandline.overlap.graph import Graph, Link, Segment
from strandline.superstring.contigs import Assembly

_WINDOWS = 2000  # along the whole assembly, and at least one for each contig
_NARROWEST_WINDOW = 10


def write_contigs(path: Path, assembly: Assembly) -> None:
    records = []
    for number, contig in enumerate(assembly.contigs):
        tags = (
            f"length={len(contig.sequence)} depth={contig.depth:.1f} circular={str(contig.circular).lower()}"
        )
        records.append(Record(_name(number), tags, contig.sequence))
    write_fasta(path, records)


def write_contig_graph(path: Path, assembly: Assembly) -> None:
    numbered = list(enumerate(assembly.contigs))
    segments = [Segment(_name(number), contig.sequence, contig.depth) for number, contig in numbered]
    closures = [Link(number, False, number, False, 0) for number, contig in numbered if contig.circular]
    write_gfa(path, Graph(segments, sorted({*assembly.links, *closures})))


def write_depth(path: Path, assembly: Assembly) -> None:
    total = sum(len(contig.sequence) for contig in assembly.contigs)
    width = _NARROWEST_WINDOW * -(-total // (_WINDOWS * _NARROWEST_WINDOW))
    rows = []
    for number, contig in enumerate(assembly.contigs):
        starts = np.arange(0, len(contig.sequence), width)
        ends = np.minimum(starts + width, len(contig.sequence))
        means = np.add.reduceat(contig.coverage, starts, dtype=float) / (ends - starts)
        rows += [
            (_name(number), *row) for row in zip(starts.tolist(), ends.tolist(), means.round(1).tolist())
        ]
    write_table(path, ["contig", "start", "end", "depth"], rows)


def write_minor_alleles(path: Path, assembly: Assembly) -> None:
    rows = (
        (
            _name(each.contig),
            each.position + 1,
            each.major,
            each.minor,
            round(each.frequency, 4),
            round(each.depth),
        )
        for each in assembly.alleles
    )
    write_table(path, ["contig", "position", "major", "minor", "frequency", "depth"], rows)


def _name(number: int) -> str:
    return f"contig_{number + 1}"
