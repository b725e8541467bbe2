import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.strings.encoding import encode, other_strand, reverse_complement
from strandline.strings.kmers import NO_KMER, canonical_kmers, kmer_hashes
from strandline.strings.minimizers import find_minimizers
from strandline.strings.packed import Packed
from strandline.strings.sketch import sketch, sketch_distance

DNA = st.text("AACCGGTTN", max_size=80)


def word_of(kmer):
    return int(kmer.translate(str.maketrans("ACGT", "0123")), 4)


@given(DNA, st.integers(1, 31))
def test_canonical_kmers_are_the_smaller_strand(text, k):
    kmers = [text[start : start + k] for start in range(len(text) - k + 1)]
    expected = [NO_KMER if "N" in kmer else word_of(min(kmer, other_strand(kmer))) for kmer in kmers]
    assert canonical_kmers(encode(text), k)[0].tolist() == expected


def least_of_each_window(text, k, window):
    hashes = kmer_hashes(encode(text), k).tolist()
    chosen = set()
    for start in range(max(len(hashes) - window + 1, 1)):
        usable = [
            (hashes[at], -at)
            for at in range(start, min(start + window, len(hashes)))
            if hashes[at] != NO_KMER and text[at : at + k] != other_strand(text[at : at + k])
        ]
        if usable:
            chosen.add(-min(usable)[1])
    return sorted(chosen)


@given(st.lists(DNA | st.just("A" * 70), max_size=4), st.integers(1, 8), st.integers(1, 12))
def test_minimizers_are_the_least_of_each_window(texts, k, window):
    found = find_minimizers(Packed.of_dna(texts), k, window)
    for index, text in enumerate(texts):
        positions = found.positions[found.offsets[index] : found.offsets[index + 1]]
        assert positions.tolist() == least_of_each_window(text, k, window)


def test_sketch_distance_estimates_divergence_on_either_strand():
    random = np.random.default_rng(1)
    genome, unrelated = random.integers(0, 4, (2, 30_000), np.uint8)
    relative = (genome + (random.random(len(genome)) < 0.05)).astype(np.uint8) % 4
    assert sketch_distance(sketch(genome), sketch(reverse_complement(genome))) == 0
    assert sketch_distance(sketch(genome), sketch(relative)) == pytest.approx(0.05, abs=0.006)
    assert sketch_distance(sketch(genome), sketch(unrelated)) > 0.4
    assert sketch_distance(sketch(genome), sketch(genome[:3])) == 1
