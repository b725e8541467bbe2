from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from strandline.overlap.correction import MAJORITY_LEAD, correct, crosses_variant
from strandline.overlap.spectrum import K, count_kmers, counts_along
from strandline.strings.encoding import decode, encode, other_strand
from strandline.strings.packed import Packed
from tests.overlap.sequencing import changed, dna

TRUE = dna(120, 1)


def mended(read, others, **options):
    reads = Packed.of_dna([read, *others])
    return decode(correct(reads, count_kmers(reads), **options)[0][0])


@given(st.lists(st.text("AAAAAACTTTTTN", max_size=60), max_size=8), st.integers(1, 3))
def test_counts_are_those_of_a_dictionary(reads, threads):
    windows = [read[at : at + K] for read in reads for at in range(len(read) - K + 1)]
    expected = Counter(min(word, other_strand(word)) for word in windows if "N" not in word)
    table = count_kmers(Packed.of_dna(reads), threads=threads)
    assert np.count_nonzero(table) == len(expected)
    for word, count in expected.items():
        assert counts_along(table, encode(other_strand(word)))[0] == count


def test_errors_are_mended_up_to_both_ends():
    read = changed(TRUE, 0, 30, 33, 119)
    assert mended(read[:90] + "N" + read[91:], [TRUE] * 5) == TRUE


def test_the_threshold_is_local():
    variant = changed(TRUE, 60)
    assert mended(variant, [variant] * 4 + [TRUE] * 100) == TRUE
    assert mended(variant, [variant] * 4 + [TRUE] * 10) == variant
    assert mended(variant, [dna(120, 2)] * 100) == variant


def test_a_lone_chimera_is_cut_but_a_thin_branch_is_kept():
    branch = TRUE[:70] + changed(TRUE[70], 0) + dna(49, 3)
    assert mended(branch, [TRUE] * 200) == TRUE[:70]
    assert mended(branch, [branch] * 5 + [TRUE] * 200) == branch


def test_a_population_is_noticed_and_drawn_to_its_majority():
    variant, shorter = changed(TRUE, 60), TRUE[:60] + TRUE[66:]
    reads = Packed.of_dna([variant] * 8 + [TRUE] * 10)
    assert crosses_variant(reads, count_kmers(reads)).all()
    assert mended(variant, [variant] * 7 + [TRUE] * 10, lead=MAJORITY_LEAD) == TRUE
    assert mended(shorter, [shorter] * 7 + [TRUE] * 10, lead=MAJORITY_LEAD) in TRUE
