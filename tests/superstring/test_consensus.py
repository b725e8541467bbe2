import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.overlap.graph import Link
from strandline.overlap.reads import Reads
from strandline.strings.packed import Packed
from strandline.superstring.consensus import call_consensus
from tests.overlap.sequencing import changed, dna, lies_in, pairs

GENOME = dna(600, 1)
READS = Reads(Packed.of_dna(pairs(GENOME, 30)), 90, Packed.of([]))


def polished(draft, links=()):
    return call_consensus([draft], np.array([not links]), list(links), READS, 0.02).contigs[0].sequence


@settings(max_examples=25)
@given(st.integers(30, 560), st.integers(0, 8), st.text("ACGT", max_size=8), st.integers(0, 599))
def test_reads_mend_an_indel_and_a_wrong_base(start, deleted, inserted, wrong):
    draft = changed(GENOME, wrong)
    draft = draft[:start] + ("" if deleted else inserted) + draft[start + deleted :]
    mended = polished(draft)
    assert len(mended) == len(GENOME)
    assert mended in 2 * GENOME


def test_an_indel_is_mended_next_to_the_origin_of_a_circle():
    for draft in (GENOME[:3] + GENOME[5:], GENOME[:-3] + "TT" + GENOME[-3:], GENOME[:-1], GENOME + "C"):
        mended = polished(draft)
        assert len(mended) == len(GENOME)
        assert lies_in(mended, 2 * GENOME)


def test_the_overlaps_of_open_links_are_not_touched():
    assert polished(changed(GENOME, 20, 300), [Link(0, False, 0, False, 30)]) == changed(GENOME, 20)
