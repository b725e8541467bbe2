"""MAF, the UCSC format for alignments in blocks."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from strandline.formats.names import token


class MafRow(NamedTuple):
    """`size` bases from the zero-based `start`, which on strand `-` counts along the reverse complement."""

    source: str
    start: int
    size: int
    strand: str
    source_size: int
    text: str


def source_name(sample: str, record: str, records: int) -> str:
    """`sample.record`, or the sample alone if it has one record."""
    return token(sample if records == 1 else f"{sample}.{record}")


def write_maf(path: Path, blocks: Iterable[Iterable[MafRow]]) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write("##maf version=1\n")
        for block in blocks:
            file.write("\na\n")
            file.writelines("s {} {} {} {} {} {}\n".format(*row) for row in block)
        file.write("\n")


def read_maf(path: Path) -> Iterator[list[MafRow]]:
    """One of our own files."""
    block: list[MafRow] = []
    with path.open(encoding="utf-8") as file:
        for line in file:
            if line.startswith("s "):
                _, source, start, size, strand, source_size, text = line.split()
                block.append(MafRow(source, int(start), int(size), strand, int(source_size), text))
            elif block:
                yield block
                block = []
    if block:
        yield block
