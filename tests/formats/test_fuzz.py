"""A damaged file is read, or refused with a plain message. Nothing else may happen."""

import gzip
import random

import pytest

from strandline.errors import InputError
from strandline.formats.read_stream import stream_reads
from strandline.formats.sequences import read_records, read_strings
from strandline.formats.tables import read_rows
from strandline.workflow.sheet import read_metadata, read_sheet

FASTQ = b"@a/1\nACGT\n+\nIIII\n@a/2\nTTGA\n+\nII#I\n@b/1\nAC\n+\nII\n@b/2\nGG\n+\nII\n"
SHEET = b'sample,reads1,place\n"a",file.gz,x\nb,file.gz,"y, z"\n'
PARSERS = {
    "fasta": (read_records, b">a one\nACGT\nAC\n>b\nTTGA\n"),
    "gzip": (read_records, gzip.compress(b">a one\nACGT\n", mtime=0)),
    "fastq": (lambda path: list(stream_reads(path, bases=4)), FASTQ),
    "mates": (lambda path: list(stream_reads(path, path)), FASTQ),
    "strings": (read_strings, b">a\nabc\n>b\nbcd\n"),
    "table": (read_rows, SHEET),
    "sheet": (read_sheet, SHEET),
    "metadata": (read_metadata, SHEET),
}


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(content) + 1)
        content[start : start + rng.choice([0, 1, 1, 5])] = rng.choice(
            [b"", rng.randbytes(1), bytes([rng.choice(b'\n\r\t ,;"@>+#():-01')])]
        )
    return bytes(content)


@pytest.mark.parametrize("name", PARSERS)
def test_damage_is_read_or_refused_plainly(saved, name):
    parse, clean = PARSERS[name]
    assert parse(saved(clean))
    rng = random.Random(name)
    for _ in range(400):
        path = saved(damaged(clean, rng))
        try:
            parse(path)
        except InputError as refusal:
            assert str(refusal).startswith(str(path))
