"""Writes gzipped FASTQ."""

import gzip
from pathlib import Path

from strandline.arrays import Codes
from strandline.formats.entries import PHRED_OFFSET
from strandline.strings.encoding import decode


def write_fastq(path: Path, reads: Codes, qualities: Codes) -> None:
    """Reads of one length, a row each, numbered from 1."""
    records = (
        b"@read%d\n%b\n+\n%b\n" % (number, decode(read).encode(), marks.tobytes())
        for number, (read, marks) in enumerate(zip(reads, qualities + PHRED_OFFSET), start=1)
    )
    path.write_bytes(gzip.compress(b"".join(records), compresslevel=1, mtime=0))
