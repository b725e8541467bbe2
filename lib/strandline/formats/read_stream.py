"""Sequencing reads in batches of a fixed size, so that memory does not grow with the file."""

import bisect
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from strandline.arrays import Codes
from strandline.errors import InputError
from strandline.formats.compression import BLOCK_BYTES
from strandline.formats.entries import PHRED_OFFSET, Entries, stream_entries
from strandline.formats.text import decode
from strandline.strings.encoding import UNKNOWN, encode
from strandline.strings.packed import Packed, offsets_of

BATCH_BASES = 1 << 21

_STRAY = 255
_READ_LETTERS = "ACGTUNRYKMSWBDHVXacgtunrykmswbdhvx.-?"
_CODE_OF = bytes(encode(chr(byte))[0] if chr(byte) in _READ_LETTERS else _STRAY for byte in range(256))
_MATE_NUMBER = re.compile(rb"(?<=[/._:-])[Rr]?[123]$")
_COMMON_MATE_MARKS = [(b"/1\n", b"/2\n"), (b" 1:", b" 2:")]
_OLD_PHRED_OFFSET = 64


@dataclass(frozen=True)
class ReadBatch:
    """`qualities` are Phred scores, parallel to `reads.codes`. If paired, 2i and 2i + 1 are mates."""

    reads: Packed
    qualities: Codes | None
    paired: bool


def stream_reads(path: Path, mate_path: Path | None = None, bases: int = BATCH_BASES) -> Iterator[ReadBatch]:
    """Batches of about `bases` from each file. One file whose neighbours are mates gives pairs."""
    paired_entries = _two_files(path, mate_path, bases) if mate_path else _one_file(path, bases)
    offset = 0
    for entries, paired in paired_entries:
        if not entries:
            continue
        reads = _encoded(entries, [path, mate_path or path])
        qualities = None
        if len(entries.qualities) == len(entries) and len(reads.codes):
            written = np.frombuffer(b"".join(entries.qualities), np.uint8)
            offset = offset or _phred_offset(written)
            qualities = np.maximum(written, offset) - np.uint8(offset)
        yield ReadBatch(reads, qualities, paired)


class _Queue:
    """A file's entries, handed out in amounts that do not depend on how the file was saved."""

    def __init__(self, path: Path, bases: int) -> None:
        self._blocks = stream_entries(path, min(2 * bases, BLOCK_BYTES))
        self._waiting = Entries()

    def _read_on(self) -> bool:
        block = next(self._blocks, None)
        if block is not None:
            self._waiting.extend(block)
        return block is not None

    def take(self, count: int) -> Entries:
        while len(self._waiting) < count and self._read_on():
            pass
        return self._waiting.take(count)

    def take_bases(self, bases: int) -> Entries:
        counted = total = 0
        while True:
            total += sum(map(len, self._waiting.sequences[counted:]))
            counted = len(self._waiting)
            if total >= bases or not self._read_on():
                break
        totals = list(itertools.accumulate(map(len, self._waiting.sequences)))
        return self.take(bisect.bisect_left(totals, bases) + 1)


def _two_files(path: Path, mate_path: Path, bases: int) -> Iterator[tuple[Entries, bool]]:
    firsts, seconds, done = _Queue(path, bases), _Queue(mate_path, bases), 0
    while True:
        first = firsts.take_bases(bases)
        second = seconds.take(len(first) or 1)
        if not first and not second:
            return
        _check_in_step(first, second, path, mate_path, done)
        done += len(first)
        yield _interleaved(first, second), True


def _check_in_step(first: Entries, second: Entries, path: Path, mate_path: Path, done: int) -> None:
    cure = "Give both files as they came from the sequencer, or pair them up again (`seqkit pair`)"
    pairs = [] if _plainly_mates(first.headers, second.headers) else zip(first.headers, second.headers)
    for index, (one, other) in enumerate(pairs):
        if one != other and not _are_mates(one, other):
            problem = f"mates are out of step: {decode(other)!r} stands against {decode(one)!r} in {path}"
            raise InputError(mate_path, problem, cure, f"record {done + index + 1}")
    if len(first) != len(second):
        shorter, longer = (path, mate_path) if len(first) < len(second) else (mate_path, path)
        place = f"record {done + min(len(first), len(second)) + 1}"
        raise InputError(shorter, f"mates are out of step: the file ends before {longer} does", cure, place)


def _plainly_mates(firsts: list[bytes], seconds: list[bytes]) -> bool:
    """The common ways to number mates, checked for a whole batch at once."""
    ones, others = b"\n".join([*firsts, b""]), b"\n".join([*seconds, b""])
    return ones == others or any(ones.replace(*marks) == others for marks in _COMMON_MATE_MARKS)


def _are_mates(header: bytes, other_header: bytes) -> bool:
    one, other = (header.split(None, 1) or [b""])[0], (other_header.split(None, 1) or [b""])[0]
    if one == other or (one[:-1] == other[:-1] and one[-2:-1] == b"/"):
        return True
    return _MATE_NUMBER.sub(b"", one) == _MATE_NUMBER.sub(b"", other)


def _interleaved(first: Entries, second: Entries) -> Entries:
    def alternate(ones: list[bytes], others: list[bytes]) -> list[bytes]:
        if len(ones) != len(others):  # only one of the files has qualities
            return []
        both = ones + others
        both[::2], both[1::2] = ones, others
        return both

    return Entries(
        alternate(first.headers, second.headers),
        alternate(first.sequences, second.sequences),
        alternate(first.qualities, second.qualities),
    )


def _one_file(path: Path, bases: int) -> Iterator[tuple[Entries, bool]]:
    queue = _Queue(path, bases)
    entries = queue.take_bases(bases)
    # Single reads numbered x.1, x.2, x.3 look like mates only at the start, so most must pair up.
    interleaved = len(entries) > 3 and len(_mates_and_orphans(entries.headers)[0]) > len(entries) / 2
    if interleaved and len(set(entries.headers[:4])) == 1:
        interleaved = False  # every read bears the same name
    while entries:
        if not interleaved:
            yield entries, False
            entries = queue.take_bases(bases)
            continue
        following = queue.take_bases(bases)
        mates, orphans = _mates_and_orphans(entries.headers)
        if following and orphans[-1:] == [len(entries) - 1]:
            carried = _select(entries, [orphans.pop()])  # its mate may open the next batch
            carried.extend(following)
            following = carried
        yield _select(entries, mates), True
        yield _select(entries, orphans), False
        entries = following


def _mates_and_orphans(headers: list[bytes]) -> tuple[list[int], list[int]]:
    mates, orphans, index = [], [], 0
    while index < len(headers):
        if index + 1 < len(headers) and _are_mates(headers[index], headers[index + 1]):
            mates += [index, index + 1]
            index += 2
        else:
            orphans.append(index)
            index += 1
    return mates, orphans


def _select(entries: Entries, indices: list[int]) -> Entries:
    columns = entries.headers, entries.sequences, entries.qualities
    return Entries(*([column[index] for index in indices] if column else [] for column in columns))


def _encoded(entries: Entries, paths: Sequence[Path]) -> Packed:
    letters = b"".join(entries.sequences)
    codes = np.frombuffer(bytearray(letters.translate(_CODE_OF)), np.uint8)
    offsets = offsets_of(np.fromiter(map(len, entries.sequences), np.int64, len(entries)))
    if codes.max(initial=0) > UNKNOWN:
        position = int(codes.argmax())
        read = int(np.searchsorted(offsets, position, side="right")) - 1
        problem = f"{chr(letters[position])!r} is not a base"
        place = f"read {decode(entries.headers[read])!r}"
        raise InputError(paths[read % 2], problem, "Give DNA or RNA reads, or mend this record", place)
    return Packed(codes, offsets)


def _phred_offset(written: Codes) -> int:
    """Phred+64 never goes below `;` or above `j`; Phred+33 that reaches `Z` also has low or higher marks."""
    old = written.min() >= ord(";") and ord("Z") <= written.max() <= ord("j")
    return _OLD_PHRED_OFFSET if old else PHRED_OFFSET
