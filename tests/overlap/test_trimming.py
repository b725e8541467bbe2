import numpy as np
import pytest

from strandline.overlap.trimming import DOUBTFUL, LETTER, trim
from strandline.strings.encoding import decode, other_strand
from strandline.strings.packed import Packed
from tests.overlap.sequencing import ADAPTERS, changed, dna

INSERT = dna(160, 1)


def trimmed(reads, paired=False, poor=()):
    packed = Packed.of_dna(reads)
    qualities = np.resize(np.array([35, 36], np.uint8), len(packed.codes))
    qualities[list(poor)] = 5
    result, figures = trim(packed, qualities, paired)
    return [decode(read & LETTER) for read in result.reads if len(read)], result, figures


@pytest.mark.parametrize("adapter", [*ADAPTERS, "CTGTCTCTTATACACATCTCCGAGCCCACGAGAC"])
@pytest.mark.parametrize("kept", [50, 91])
def test_a_known_adapter_is_cut_even_in_part(adapter, kept):
    reads, _, _ = trimmed([(INSERT[:kept] + adapter)[:100]])
    assert reads == [INSERT[:kept]]


def test_an_unknown_adapter_is_cut_where_the_mates_end():
    insert = INSERT[:60]
    reads, result, figures = trimmed([insert + dna(40, 2), other_strand(insert) + dna(40, 3)], paired=True)
    assert reads == [insert, other_strand(insert)]
    assert result.overlaps.tolist() == [60]
    assert figures["adapter_bases"] == 80


def test_the_sound_mate_mends_the_doubtful_one():
    mates = [changed(INSERT[:100], 80), other_strand(INSERT[60:])]
    reads, result, _ = trimmed(mates, paired=True, poor=[80])
    assert reads[0] == INSERT[:100]
    assert result.overlaps.tolist() == [40]


def test_mates_that_overlap_in_several_ways_are_left_alone():
    array = dna(40, 4) + dna(12, 5) * 8 + dna(40, 6)
    _, result, _ = trimmed([array[:110], other_strand(array[66:])], paired=True)
    assert result.overlaps.tolist() == [0]


def test_poly_g_poor_ends_and_n_go():
    body = "A" + INSERT[:60] + "A"
    reads, result, figures = trimmed(
        ["NN" + body + "G" * 15 + "T" + "G" * 15, body + "CCCCC"], poor=[30, *range(157, 162)]
    )
    assert reads == [body, body]
    assert (figures["poly_g_bases"], figures["poor_bases"]) == (31, 7)
    assert np.flatnonzero(result.reads.codes & DOUBTFUL).tolist() == [28]


def test_one_score_throughout_is_no_score():
    result, _ = trim(Packed.of_dna([INSERT]), np.zeros(len(INSERT), np.uint8), paired=False)
    assert decode(result.reads[0]) == INSERT
