import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from strandline.overlap.placement import UNPLACED, place_reads
from strandline.strings.encoding import other_strand
from strandline.strings.packed import Packed
from tests.overlap.sequencing import changed, dna

REPEAT = dna(120, 0)
CONTIGS = [dna(400, 1), dna(300, 2), dna(50, 3) + REPEAT + dna(50, 4) + REPEAT]


def placed(*reads):
    return place_reads(Packed.of_dna(CONTIGS), Packed.of_dna(reads), np.array([False, True, False]))


@given(st.integers(0, 1), st.integers(0, 299), st.booleans(), st.sets(st.integers(0, 99), max_size=3))
def test_a_read_is_found_where_it_was_taken(contig, start, reverse, errors):
    read = changed((2 * CONTIGS[contig])[start : start + 100], *errors)
    found = placed(other_strand(read) if reverse else read)
    assert (found.contig[0], found.start[0], found.reverse[0]) == (contig, start, reverse)
    assert found.mismatches[0] == len(errors)
    assert found.unique[0]


def test_reads_may_overhang_and_strangers_are_unplaced():
    found = placed(dna(30, 5) + CONTIGS[0][:70], dna(100, 6), "")
    assert found.contig.tolist() == [0, UNPLACED, UNPLACED]
    assert found.start[0] == -30


def test_the_copies_of_a_repeat_share_its_reads():
    found = placed(*[REPEAT[:100]] * 200)
    assert not found.unique.any()
    assert set(found.start) == {50, 220}
    assert 70 < (found.start == 50).sum() < 130
