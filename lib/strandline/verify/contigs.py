"""Checks a sample's contigs against their headers, their graph, their tables and their statistics."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from strandline.formats.gfa import read_gfa
from strandline.formats.sequences import Record, read_fasta
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table
from strandline.strings.encoding import other_strand

_ROUNDING = 0.11  # depths are written to one decimal, in both places


def check(folder: Path) -> Iterator[str]:
    records = read_fasta(folder / "contigs.fasta")
    stats = read_json(folder / "stats.json")
    yield from _check_headers(records)
    yield from _check_stats(stats, records)
    yield from _check_graph(folder / "contigs.gfa", records, exact=stats["layout"] == "short_reads")
    yield from _check_depth(folder / "depth.tsv", records)
    yield from _check_alleles(folder / "minor_alleles.tsv", records, stats)


def _tags(record: Record) -> dict[str, str]:
    return {key: value for key, _, value in (word.partition("=") for word in record.description.split())}


def _check_headers(records: list[Record]) -> Iterator[str]:
    if len({record.name for record in records}) < len(records):
        yield "contigs.fasta: two contigs have the same name"
    for record in records:
        tags = _tags(record)
        if tags.get("length") != str(len(record.sequence)):
            yield f"contigs.fasta: {record.name} has {len(record.sequence)} bases, not {tags.get('length')}"
        if tags.get("circular") not in ("true", "false"):
            yield f"contigs.fasta: {record.name} does not say whether it is circular"
        if set(record.sequence) - set("ACGTN"):
            yield f"contigs.fasta: {record.name} holds letters that are not bases"


def _check_stats(stats: dict[str, Any], records: list[Record]) -> Iterator[str]:
    lengths = [len(record.sequence) for record in records]
    found = {
        "value": sum(lengths),
        "contigs": len(records),
        "circular_contigs": sum(bool(record.circular) for record in records),
        "longest": max(lengths, default=0),
    }
    for key, value in found.items():
        if stats[key] != value:
            yield f"stats.json: `{key}` is {stats[key]}, but contigs.fasta gives {value}"
    if stats["lower_bound"] is not None:
        yield "stats.json: `lower_bound` is claimed, but none can be proven for a consensus of reads"


def _check_graph(path: Path, records: list[Record], exact: bool) -> Iterator[str]:
    graph = read_gfa(path)
    if [(each.name, each.sequence) for each in graph.segments] != [
        (each.name, each.sequence) for each in records
    ]:
        yield "contigs.gfa: its segments are not the records of contigs.fasta"
        return
    for number, record in enumerate(records):
        if bool(record.circular) != ((number, False, number, False, 0) in graph.links):
            yield f"contigs.gfa: it disagrees with contigs.fasta on whether {record.name} is closed"
    for link in graph.links if exact else ():
        source, target = records[link.source], records[link.target]
        tail = other_strand(source.sequence) if link.source_reverse else source.sequence
        head = other_strand(target.sequence) if link.target_reverse else target.sequence
        if link.overlap > len(head) or not tail.endswith(head[: link.overlap]):
            yield f"contigs.gfa: {source.name} and {target.name} do not overlap by {link.overlap} bases"


def _check_depth(path: Path, records: list[Record]) -> Iterator[str]:
    covered = dict.fromkeys((record.name for record in records), 0)
    bases = dict.fromkeys(covered, 0.0)
    for row in read_table(path):
        name, start, end = row["contig"], int(row["start"]), int(row["end"])
        if covered.get(name) != start:
            yield f"depth.tsv: the window at {name}:{start} does not follow on from the one before"
            return
        covered[name] = end
        bases[name] += (end - start) * float(row["depth"])
    for record in records:
        if covered[record.name] != len(record.sequence):
            yield f"depth.tsv: its windows do not cover {record.name}"
        elif abs(bases[record.name] / len(record.sequence) - float(_tags(record)["depth"])) > _ROUNDING:
            yield f"depth.tsv: its mean for {record.name} is not the depth in contigs.fasta"


def _check_alleles(path: Path, records: list[Record], stats: dict[str, Any]) -> Iterator[str]:
    sequences = {record.name: record.sequence for record in records}
    rows = read_table(path)
    if len(rows) != stats["minor_alleles"]:
        yield f"minor_alleles.tsv: it has {len(rows)} rows, but stats.json counts {stats['minor_alleles']}"
    for row in rows:
        place = f"{row['contig']}:{row['position']}"
        if not sequences.get(row["contig"], "").startswith(row["major"], int(row["position"]) - 1):
            yield f"minor_alleles.tsv: the contig does not read {row['major']} at {place}"
        if row["minor"] == row["major"] or not 0 < float(row["frequency"]) <= 1:
            yield f"minor_alleles.tsv: the row for {place} is no allele with a frequency"
