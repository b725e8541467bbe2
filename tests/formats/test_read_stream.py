import pytest

from strandline.errors import InputError
from strandline.formats.read_stream import stream_reads
from strandline.strings.encoding import decode
from tests.formats.saved_as import SAVED_AS

READS = ["ACGTN", "", "TTGCAAC", "G"]


def fastq(names, reads=None, offset=33):
    reads = reads or ["ACGT"] * len(names)
    marks = "".join(chr(score + offset) for score in [31, 2, 40, 10, 31, 31, 31])
    return "".join(f"@{name}\n{read}\n+\n{marks[: len(read)]}\n" for name, read in zip(names, reads))


def summary(*paths, **options):
    return [
        ([decode(read) for read in batch.reads], batch.qualities.tolist(), batch.paired)
        for batch in stream_reads(*paths, **options)
    ]


@pytest.mark.parametrize("way", SAVED_AS)
def test_batches_do_not_depend_on_how_the_file_was_saved(saved, way):
    clean = fastq("abcd", READS)
    expected = [(READS[:3], [31, 2, 40, 10, 31] * 2 + [31, 31], False), (["G"], [31], False)]
    assert summary(saved(SAVED_AS[way](clean)), bases=8) == expected


def test_old_qualities_lower_case_and_wrapping_read_as_the_clean_file(saved):
    clean = summary(saved(fastq("a", ["ACGTAC"])))
    assert summary(saved(fastq("a", ["acguac"], offset=64))) == clean
    assert summary(saved("@a\nACG\nTAC\n+a\n@#I\n+@@\n")) == clean


@pytest.mark.parametrize("form", ["r{}/{}", "r{} {}:N:0", "SRR1.{}.{}", "r{}_R{}"])
def test_two_files_and_one_interleaved_file_give_the_same_pairs(saved, form):
    names = [[form.format(number, mate) for number in range(4)] for mate in (1, 2)]
    apart = summary(saved(fastq(names[0], READS), "1"), saved(fastq(names[1], READS[::-1]), "2"))
    woven = [name for pair in zip(*names) for name in pair]
    assert summary(saved(fastq(woven, [read for pair in zip(READS, READS[::-1]) for read in pair]))) == apart
    assert apart[0][2]


def test_orphans_among_interleaved_pairs_are_kept_across_batches(saved):
    names = [f"r{number}/{mate}" for number in range(20) for mate in (1, 2) if (number, mate) != (9, 1)]
    batches = summary(saved(fastq(names)), bases=20)
    assert sum(len(reads) for reads, _, paired in batches if paired) == 38
    assert sum(len(reads) for reads, _, paired in batches if not paired) == 1


def test_numbered_single_reads_are_not_taken_for_pairs(saved):
    assert not summary(saved(fastq([f"SRR1.{number}" for number in range(1, 9)])))[0][2]


@pytest.mark.parametrize(
    ("second", "message"),
    [("acb", "record 2: mates are out of step"), ("ab", "record 3: .* ends before"), ("abcd", "record 4")],
)
def test_mates_out_of_step_are_refused(saved, second, message):
    with pytest.raises(InputError, match=message):
        summary(saved(fastq("abc"), "1"), saved(fastq(second), "2"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (fastq("a") + "@b\nACGT\n+\nII", "line 5: the read's 4 bases"),
        (fastq("a") + "@b\nACGT", "line 5: the last record is incomplete"),
        ("@a\nACGT\n+\nII\n" + fastq("b"), "line 1: the read's 4 bases"),
        (fastq("a") + "b\nACGT\n+\nIIII\n", "line 5: a FASTQ record must open"),
        (fastq("ab", ["ACGT", "AQGT"]), "read 'b': 'Q' is not a base"),
    ],
)
def test_a_broken_record_is_named(saved, content, message):
    with pytest.raises(InputError, match=message):
        summary(saved(content))
