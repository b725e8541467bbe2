"""Text as people save it: any compression, byte-order mark, encoding and line end."""

import codecs
import itertools
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from strandline.errors import InputError
from strandline.formats.compression import BLOCK_BYTES, byte_blocks

LONGEST_LINE = 500_000_000  # a human chromosome fits on one line twice

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_END_OF_FILE_MARK = b"\x1a"


def _as_cp1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("strandline-cp1252", _as_cp1252)


def read_text(path: Path) -> str:
    """The whole file, with a line feed after each line."""
    return decode(b"".join(b"\n".join(lines) + b"\n" for lines in line_blocks(path)))


def decode(raw: bytes) -> str:
    """UTF-8, and the Western Windows code page for bytes that are not. Accents are composed, to match."""
    text = raw.decode("utf-8", errors="strandline-cp1252")
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def line_blocks(path: Path, size: int = BLOCK_BYTES) -> Iterator[list[bytes]]:
    """The file's lines without their ends, many at a time."""
    unfinished = bytearray()
    for block in _narrow_blocks(path, size):
        # A carriage return at the block's very end may be half of a Windows line end.
        end = max(block.rfind(b"\n"), block.rstrip(b"\r").rfind(b"\r")) + 1
        if end:
            yield _split(path, bytes(unfinished) + block[:end])[:-1]
            unfinished.clear()
        unfinished += block[end:]
        if len(unfinished) > LONGEST_LINE:
            raise InputError(path, f"a line is longer than {LONGEST_LINE:,} bytes", "Wrap its lines")
    if last := bytes(unfinished).rstrip(_END_OF_FILE_MARK + b"\r\0"):
        yield _split(path, last)


def _split(path: Path, text: bytes) -> list[bytes]:
    if b"\0" in text:
        raise InputError(path, "this is not a text file", "Save or convert it as plain text")
    if codecs.BOM_UTF8[:1] in text:  # files that were joined carry marks in the middle too
        text = text.replace(codecs.BOM_UTF8, b"")
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.split(b"\n")


def _narrow_blocks(path: Path, size: int) -> Iterator[bytes]:
    """The content, with UTF-16 and UTF-32 turned into UTF-8."""
    blocks = byte_blocks(path, size)
    first = next(blocks, b"")
    blocks = itertools.chain([first], blocks)
    if not (encoding := _wide_encoding(first)):
        yield from blocks
        return
    try:
        yield from (text.encode() for text in codecs.iterdecode(blocks, encoding))
    except UnicodeError as error:
        raise InputError(path, f"this is not valid {encoding.upper()} text", "Save it as UTF-8") from error


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){4}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){4}", start) else None
