"""Guesses what the files in a folder are, by their content."""

import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from strandline.errors import InputError
from strandline.formats.entries import Entries, stream_entries
from strandline.formats.sequences import Record, alphabet_of, read_records
from strandline.workflow.file_names import Lane, kept_apart, long_read_lane, short_read_lanes, stem

_LONGEST_SHORT_READ = 400
_MOST_REPLICONS = 20  # a finished genome has no more records than this; a draft usually has
_MANY_RECORDS = 500
_GLANCE_BYTES = 1 << 18
_WORD = 15
_SHARED_BY_RELATIVES = 0.01

_UNWANTED = re.compile(r"(^|/)(unclassified/|fastq_fail/|Undetermined_)|_I[12](_\d{3})?\.", re.I)
_READ_NAME = re.compile(rb"[SED]RR\d+\.\d|m\d+\w*/\d+/|[\da-f]{8}-[\da-f]{4}-|\w+:\d+:[\w-]+:\d+:|read", re.I)
_CONTIG_NAME = re.compile(r"NODE_|k\d+_|contig|scaffold|[cu]tg|tig\d", re.I)


@dataclass
class Findings:
    lanes: list[Lane] = field(default_factory=list)
    collections: list[Path] = field(default_factory=list)  # files in which each record is a sample
    skipped: dict[Path, str] = field(default_factory=dict)


def survey(folder: Path) -> Findings:
    findings, short_reads = Findings(), []
    for path in _files(folder):
        if _UNWANTED.search(path.relative_to(folder).as_posix()):
            findings.skipped[path] = "index, failed or unassigned reads"
            continue
        try:
            kind = _kind(path)
        except InputError as error:
            findings.skipped[path] = error.args[1]
            continue
        if kind == "collection":
            findings.collections.append(path)
        elif kind == "reads1":
            short_reads.append(path)
        else:
            findings.lanes.append(
                long_read_lane(path) if kind == "long_reads" else Lane(stem(path), {kind: path})
            )
    findings.lanes = kept_apart(findings.lanes + short_read_lanes(short_reads))
    return findings


def _files(folder: Path) -> Iterator[Path]:
    """Hidden files, our own results and links that lead back up are passed over."""
    for path in sorted(folder.glob("[!.]*")):
        if path.is_file():
            yield path
        elif (
            path.is_dir()
            and not (path / "provenance.json").exists()
            and not folder.resolve().is_relative_to(path.resolve())
        ):
            yield from _files(path)


def _kind(path: Path) -> str:
    """A column of the sheet, or `collection`."""
    first = next(filter(None, stream_entries(path, _GLANCE_BYTES)), Entries())
    if not first and re.search(r"\.f(ast)?q\b", path.name):
        return "reads1"  # a sample that got no reads should be seen to fail
    short = all(len(sequence) <= _LONGEST_SHORT_READ for sequence in first.sequences)
    if first.qualities or _named_as_reads(path, first) or (short and len(first) > _MANY_RECORDS):
        return "reads1" if short else "long_reads"
    records = read_records(path)
    if alphabet_of(records, path) == "protein" or _are_relatives(records):
        return "collection"
    is_draft = len(records) > _MOST_REPLICONS or (len(records) > 1 and _CONTIG_NAME.match(records[0].name))
    return "contigs" if is_draft else "genome"


def _named_as_reads(path: Path, first: Entries) -> bool:
    by_file = re.search(r"reads|hifi|ccs|nanopore", path.name, re.I)
    return len(first) > 1 and bool(by_file or _READ_NAME.match(first.headers[0]))


def _are_relatives(records: list[Record]) -> bool:
    """Whether the records are one genome or gene from many samples, not the parts of one genome."""
    lengths = [len(record.sequence) for record in records]
    if len(records) < 2 or statistics.median(lengths) < 0.7 * max(lengths):
        return False
    first, *others = (_words(record.sequence[:200_000]) for record in records[:10])
    return any(len(first & other) > _SHARED_BY_RELATIVES * len(other) for other in others)


def _words(sequence: str) -> set[str]:
    return {sequence[start : start + _WORD] for start in range(len(sequence) - _WORD + 1)}
