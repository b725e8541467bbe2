"""Named sequences: users' genomes, drafts and proteins in any format, and our own FASTA."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from strandline.errors import InputError
from strandline.formats.entries import stream_entries
from strandline.formats.text import decode, read_text

_LINE_WIDTH = 80
_SHAPE = re.compile(r"\b(?:circular|topology)=(\w+)", re.IGNORECASE)
_NOT_A_RESIDUE = re.compile(r"[^A-Z-]")
_NUCLEOTIDES = b"ACGTUN-"
_AMBIGUITY_CODES = b"RYKMSWBDHVX"
_SHORTEST_TO_TELL = 30  # a shorter peptide can be spelt in nucleotide codes by chance


@dataclass(frozen=True)
class Record:
    name: str
    description: str
    sequence: str

    @property
    def circular(self) -> bool | None:
        """What the header says, if it says."""
        shape = _SHAPE.search(self.description)
        return shape[1].lower() in ("true", "yes", "y", "circular") if shape else None


def read_records(path: Path, keep_gaps: bool = False) -> list[Record]:
    """A user's file, in upper case and with T for U.

    A record is named by its header's first word, or by the whole header where first words clash.
    """
    headers, sequences = [], []
    for entries in stream_entries(path):
        headers += [" ".join(decode(header).split()) for header in entries.headers]
        sequences += entries.sequences
    if not headers:
        raise InputError(path, "the file holds no sequence", "Check that it is the right file")
    names = _unique_names(path, headers)
    cleaned = [_residues(path, name, sequence) for name, sequence in zip(names, sequences)]
    if all(_is_nucleic(sequence) for sequence in cleaned):
        cleaned = [sequence.replace("U", "T").replace("X", "N") for sequence in cleaned]
    return [
        Record(name, header.partition(" ")[2], sequence if keep_gaps else sequence.replace("-", ""))
        for name, header, sequence in zip(names, headers, cleaned)
    ]


def alphabet_of(records: Sequence[Record], path: Path) -> Literal["dna", "protein"]:
    protein = next((record for record in records if not _is_nucleic(record.sequence)), None)
    if protein is None:
        return "dna"
    for record in records:
        known = record.sequence.replace("X", "").replace("-", "")
        if len(known) >= _SHORTEST_TO_TELL and _is_nucleic(known):
            problem = f"{record.name!r} is DNA, but {protein.name!r} is protein or holds stray letters"
            raise InputError(path, problem, "Give each kind a dataset of its own", f"record {protein.name!r}")
    return "protein"


def read_strings(path: Path) -> list[str]:
    """Exact strings over any alphabet, as written: FASTA, or one a line."""
    lines = [line for line in map(str.strip, read_text(path).split("\n")) if line]
    if not lines or not lines[0].startswith(">"):
        return lines
    records = re.split(r"^>.*", "\n".join(lines), flags=re.MULTILINE)
    return [string for record in records if (string := record.replace("\n", ""))]


def read_fasta(path: Path) -> list[Record]:
    """One of our own files. Names may hold spaces, so a description starts at `length=`."""
    records = []
    for entry in ("\n" + path.read_text(encoding="utf-8")).split("\n>")[1:]:
        header, _, body = entry.partition("\n")
        name, key, rest = header.partition(" length=")
        records.append(Record(name, key.lstrip() + rest, body.replace("\n", "")))
    return records


def write_fasta(path: Path, records: Iterable[Record]) -> None:
    with path.open("w", encoding="utf-8") as file:
        for record in records:
            sequence = record.sequence
            lines = [sequence[start : start + _LINE_WIDTH] for start in range(0, len(sequence), _LINE_WIDTH)]
            file.write("\n".join([f">{record.name} {record.description}".rstrip(), *lines, ""]))


def _unique_names(path: Path, headers: list[str]) -> list[str]:
    if "" in headers:
        place = f"record {headers.index('') + 1}"
        raise InputError(path, "the record has no name", "Put a name after the `>`", place)
    words = [header.partition(" ")[0] for header in headers]
    names = words if len(set(words)) == len(words) else [h.partition(" length=")[0] for h in headers]
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        first = names.index(name)
        place = f"records {first + 1} and {names.index(name, first + 1) + 1}"
        raise InputError(path, f"duplicate name {name!r}", "Give each record a name of its own", place)
    return names


def _residues(path: Path, name: str, written: bytes) -> str:
    """Upper case, with `-` for every kind of gap and X for `?` or an inner stop."""
    sequence = decode(written.upper()).rstrip("*")
    for mark, meaning in ((".", "-"), ("~", "-"), ("?", "X"), ("*", "X")):
        sequence = sequence.replace(mark, meaning)
    if stray := _NOT_A_RESIDUE.search(sequence):
        place = f"record {name!r}, position {stray.start() + 1}"
        raise InputError(path, f"{stray[0]!r} is no base or amino acid", "Remove or replace it", place)
    return sequence


def _is_nucleic(sequence: str) -> bool:
    letters = sequence.encode()
    unusual = letters.translate(None, _NUCLEOTIDES)
    residues = len(letters) - letters.count(b"-")
    ambiguous = len(unusual) - unusual.count(b"X")
    return not unusual.translate(None, _AMBIGUITY_CODES) and 2 * ambiguous <= residues
