"""The raw entries of a sequence file: FASTA, FASTQ, GenBank, EMBL or ABI, recognised by content."""

import io
import itertools
import re
import string
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from strandline.errors import InputError
from strandline.formats.compression import BLOCK_BYTES, byte_blocks, read_bytes
from strandline.formats.text import line_blocks, read_text

PHRED_OFFSET = 33

_LAYOUT = (string.whitespace + string.digits).encode()
_NO_BREAK_SPACES = re.compile(rb"\xc2?\xa0")
_COMMENT = (b";", b"#")
_FLAT_FILE = re.compile(rb"^(?:(?P<genbank>LOCUS) |(?P<embl>ID)   )", re.MULTILINE)


@dataclass
class Entries:
    """Parallel lists. `qualities` is empty where the format has none."""

    headers: list[bytes] = field(default_factory=list)
    sequences: list[bytes] = field(default_factory=list)
    qualities: list[bytes] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.headers)

    def extend(self, more: Self) -> None:
        self.headers += more.headers
        self.sequences += more.sequences
        self.qualities += more.qualities

    def take(self, count: int) -> "Entries":
        """Remove and return the first `count`."""
        taken = Entries(self.headers[:count], self.sequences[:count], self.qualities[:count])
        del self.headers[:count], self.sequences[:count], self.qualities[:count]
        return taken


def stream_entries(path: Path, size: int = BLOCK_BYTES) -> Iterator[Entries]:
    """Sequences come without white space and position numbers, and otherwise as written."""
    start = next(byte_blocks(path, 4), b"")
    if start == b"ABIF":
        return iter([_parse_with_biopython(path, io.BytesIO(read_bytes(path)), "abi")])
    if start in (b"BAM\1", b"CRAM"):
        raise InputError(path, "BAM and CRAM are not read", "Convert it with `samtools fastq`")
    blocks = line_blocks(path, size)
    opening, first = _opening_lines(blocks)
    blocks = itertools.chain([opening], blocks)
    if not first:
        return iter([])
    if first.startswith(b"@"):
        return _fastq(path, blocks)
    if first.startswith(b">"):
        return _fasta(blocks)
    if flat_file := _FLAT_FILE.search(b"\n".join(opening[:100])):
        return iter([_parse_with_biopython(path, io.StringIO(read_text(path)), str(flat_file.lastgroup))])
    cure = "Give FASTA (each record opens with a line `>name`), FASTQ, GenBank, EMBL or ABI"
    raise InputError(path, "this is no known sequence format", cure, "first line")


def _opening_lines(blocks: Iterator[list[bytes]]) -> tuple[list[bytes], bytes]:
    """Lines up to and past the first that says something, and that line."""
    opening: list[bytes] = []
    for lines in blocks:
        opening += lines
        for line in map(bytes.strip, lines):
            if line and not line.startswith(_COMMENT):
                return opening, line
    return opening, b""


def _without_layout(lines: Iterable[bytes]) -> bytes:
    letters = b"".join(lines).translate(None, _LAYOUT)
    return letters if letters.isascii() else _NO_BREAK_SPACES.sub(b"", letters)


def _fasta(blocks: Iterable[list[bytes]]) -> Iterator[Entries]:
    header = None
    body: list[bytes] = []
    for lines in itertools.chain(blocks, [[b">"]]):  # one more header ends the last record
        entries = Entries()
        for line in map(bytes.strip, lines):
            if line.startswith(b">"):
                if header is not None:
                    entries.headers.append(header)
                    entries.sequences.append(_without_layout(body))
                header, body = line[1:].lstrip(), []
            elif not line.startswith(_COMMENT):
                body.append(line)
        yield entries


def _fastq(path: Path, blocks: Iterable[list[bytes]]) -> Iterator[Entries]:
    waiting: list[bytes] = []
    lines_done = 0
    for lines in itertools.chain(blocks, [[b""]]):  # a last, empty read may lack its quality line
        waiting += lines
        entries, used = _four_line_records(waiting) or _loose_records(path, waiting, lines_done)
        del waiting[:used]
        lines_done += used
        yield entries
    if any(line.strip() for line in waiting):
        cure = "The file is cut short: copy or download it again"
        raise InputError(path, "the last record is incomplete", cure, f"line {lines_done + 1}")


def _four_line_records(lines: list[bytes]) -> tuple[Entries, int] | None:
    """The usual, tidy layout, checked a whole block at a time."""
    used = len(lines) // 4 * 4
    headers, sequences, separators, qualities = (lines[part:used:4] for part in range(4))
    tidy = (
        _all_open_with(b"+", separators)
        and _all_open_with(b"@", headers)
        and list(map(len, sequences)) == list(map(len, qualities))
        and b"".join(sequences).isalpha()
    )
    return (Entries([line[1:] for line in headers], sequences, qualities), used) if tidy else None


def _all_open_with(mark: bytes, lines: list[bytes]) -> bool:
    return b"\n".join([b"", *lines]).count(b"\n" + mark) == len(lines)


def _loose_records(path: Path, lines: list[bytes], lines_done: int) -> tuple[Entries, int]:
    """The whole records among lines that may be blank, wrapped or padded, and how many lines they take."""
    entries, used = Entries(), 0
    numbered = enumerate(map(bytes.strip, lines), start=1)
    for number, header in numbered:
        if not header or header.startswith(_COMMENT):
            used = number
            continue
        place = f"line {lines_done + number}"
        if not header.startswith(b"@"):
            raise InputError(path, "a FASTQ record must open with `@`", "Mend or remove the record", place)
        if not (body := _loose_body(numbered)):
            break
        sequence, quality, used = body
        if len(quality) != len(sequence):
            problem = f"the read's {len(sequence)} bases do not have one quality each"
            raise InputError(
                path, problem, "Mend the record, or copy the file again if it is cut short", place
            )
        entries.extend(Entries([header[1:]], [sequence], [quality]))
    return entries, used


def _loose_body(numbered: Iterator[tuple[int, bytes]]) -> tuple[bytes, bytes, int] | None:
    """A record's sequence, quality and last line, or None if the lines end first."""
    body: list[bytes] = []
    for number, line in numbered:  # noqa: B007
        if line.startswith(b"+"):
            break
        body.append(line)
    else:
        return None
    sequence, quality = _without_layout(body), bytearray()
    wrapped = sum(map(bool, body)) > 1
    while len(quality) < len(sequence):
        number, line = next(numbered, (0, b""))
        if not number:
            return None
        quality += line.replace(b" ", b"")
        if quality and not wrapped:
            break
    return sequence, bytes(quality), number


def _parse_with_biopython(path: Path, handle: io.IOBase, kind: str) -> Entries:
    from Bio import SeqIO

    entries = Entries()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.filterwarnings("error", "Premature end|Expected sequence length")
            for record in SeqIO.parse(handle, kind):
                shape = record.annotations.get("topology")
                mark = f" circular={str(shape == 'circular').lower()}" if shape else ""
                name = record.name if record.id in ("", ".", "unknown", "XXX") else record.id
                entries.sequences.append(bytes(record.seq))
                entries.headers.append(f"{name}{mark}".encode())
                if phred := record.letter_annotations.get("phred_quality"):
                    entries.qualities.append(bytes(min(score, 93) + PHRED_OFFSET for score in phred))
    except Exception as error:  # Biopython's parsers raise anything from ValueError to struct.error
        problem = f"this is not a whole {kind} record ({error})"
        cure = "Export it again, with its sequence, or give FASTA"
        raise InputError(path, problem, cure, f"record {len(entries) + 1}") from error
    return entries
