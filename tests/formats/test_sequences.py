import gzip
import struct

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from strandline.errors import InputError
from strandline.formats import text
from strandline.formats.read_stream import stream_reads
from strandline.formats.sequences import (
    Record,
    alphabet_of,
    read_fasta,
    read_records,
    read_strings,
    write_fasta,
)
from tests.formats.saved_as import SAVED_AS

CLEAN = ">Bär first\nACGTRYN\nACGT\n>007\nTTGCA\n"
EXPECTED = [("Bär", "ACGTRYNACGT"), ("007", "TTGCA")]


def named(path):
    return [(record.name, record.sequence) for record in read_records(path)]


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(saved, way):
    assert named(saved(SAVED_AS[way](CLEAN))) == EXPECTED


@pytest.mark.parametrize(
    "typed",
    [
        ">Bär\nacgurynacgu\n>007\nuugca",
        "; a note\n> Bär\n  1 ACGTR YNACG\n 11 T\n>007\nTTGCA\n",
        ">Bär\n--ACGTRYN.ACGT\n>007\nTT---GCA~~\n",
        "@Bär\nACGTRYNACGT\n+\nIIIIIIIIIII\n@007\nTTGCA\n+\nIIIII\n",
    ],
)
def test_layout_case_and_gaps_do_not_matter(saved, typed):
    assert named(saved(typed)) == EXPECTED


@pytest.mark.parametrize("kind", ["genbank", "embl"])
def test_flat_files_give_their_sequence_and_shape(saved, kind):
    annotations = {"molecule_type": "DNA", "topology": "circular"}
    written = SeqRecord(Seq("ACGT" * 40), "AB000001.1", "AB000001", annotations=annotations).format(kind)
    (record,) = read_records(saved(written))
    assert (record.name, record.sequence, record.circular) == ("AB000001.1", "ACGT" * 40, True)
    with pytest.raises(InputError, match="not a whole"):
        read_records(saved(written[:-60]))


def test_an_abi_trace_gives_its_bases_and_qualities(saved):
    fields = {(b"PBAS", 2): b"ACGTNACG", (b"PCON", 2): bytes([9, 20, 30, 40, 2, 50, 60, 61])}
    directory, content, start = b"", b"", 128 + 28 * len(fields)
    for (tag, number), value in fields.items():
        directory += struct.pack(
            ">4sI2H4I", tag, number, 2, 1, len(value), len(value), start + len(content), 0
        )
        content += value
    header = b"ABIF" + struct.pack(">H4sI2H3I", 101, b"tdir", 1, 1023, 28, len(fields), len(directory), 128)
    (batch,) = stream_reads(saved(header.ljust(128, b"\0") + directory + content))
    assert batch.reads.codes.tolist() == [0, 1, 2, 3, 4, 0, 1, 2]
    assert batch.qualities.tolist() == [9, 20, 30, 40, 2, 50, 60, 61]


def test_whole_headers_name_records_whose_first_words_clash(saved):
    assert [name for name, _ in named(saved(">Bär 1\nAC\n>Bär 2\nGT\n"))] == ["Bär 1", "Bär 2"]


def test_protein_keeps_its_letters_and_loses_its_stop(saved):
    records = read_records(path := saved(">p\nMKULEQ*\n>q\nMKXLE\n"))
    assert [record.sequence for record in records] == ["MKULEQ", "MKXLE"]
    assert alphabet_of(records, path) == "protein"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (">a\nAC\n>b\nAC\n>a\nGG\n", "records 1 and 3: duplicate name 'a'"),
        (">a\nAC!GT\n", "record 'a', position 3: '!'"),
        (">\nACGT\n", "record 1: the record has no name"),
        ("ACGT\n", "no known sequence format"),
        ("", "holds no sequence"),
        (b"\x89PNG\0\0\0\n", "not a text file"),
        (gzip.compress(b">a\n" + b"ACGT" * 1000, mtime=0)[:-12], "cut short"),
        (">p\nMKVLEQW\n>d\n" + "ACGT" * 10, "'d' is DNA, but 'p' is protein"),
    ],
)
def test_a_broken_file_is_named_with_its_place(saved, content, message):
    path = saved(content)
    with pytest.raises(InputError, match=message) as refusal:
        alphabet_of(read_records(path), path)
    assert str(refusal.value).startswith(str(path))


def test_a_line_past_the_limit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(text, "LONGEST_LINE", 100)
    with pytest.raises(InputError, match="longer than 100 bytes"):
        read_records(saved(">a\n" + "A" * 101))


def test_our_own_fasta_keeps_names_whole(tmp_path):
    records = [Record("Bär 2/'x'", "", "AC-T" * 50), Record("c1", "length=4 circular=true", "ACGT")]
    write_fasta(tmp_path / "out", records)
    assert read_fasta(tmp_path / "out") == records


def test_exact_strings_stay_as_written(saved):
    assert read_strings(saved("ab c\r\n\r\nΩ1\r\n")) == ["ab c", "Ω1"]
    assert read_strings(saved(">x\nab\nC1\n>y\nd\n")) == ["abC1", "d"]
