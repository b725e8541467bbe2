"""Opens a file whatever its compression, going by its first bytes and never by its name."""

from collections.abc import Iterator
from pathlib import Path
from typing import IO, Literal

from strandline.errors import InputError

BLOCK_BYTES = 1 << 19  # small enough for the passes over a block to stay in the processor's cache

_MAGIC: dict[bytes, Literal["gz", "bz2", "xz", "zst"]] = {
    b"\x1f\x8b": "gz",
    b"BZh": "bz2",
    b"\xfd7zXZ\x00": "xz",
    b"\x28\xb5\x2f\xfd": "zst",
}


def byte_blocks(path: Path, size: int = BLOCK_BYTES) -> Iterator[bytes]:
    """The file's content, decompressed, a block at a time."""
    try:
        stored = path.open("rb")
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})", "Check its path and rights") from error
    with stored:
        try:
            with _decompressed(stored) as content:
                while block := content.read(size):
                    yield block
        except MemoryError:
            raise
        except Exception as error:  # each decompressor has error types of its own
            problem = f"the compressed data is cut short or damaged ({error})"
            raise InputError(path, problem, "Copy or download the file again") from error


def read_bytes(path: Path) -> bytes:
    return b"".join(byte_blocks(path))


def _decompressed(stored: IO[bytes]) -> IO[bytes]:
    start = stored.read(8)
    stored.seek(0)
    for magic, compression in _MAGIC.items():
        if start.startswith(magic):
            from xopen import xopen

            return xopen(stored, "rb", format=compression, threads=0)
    return stored
