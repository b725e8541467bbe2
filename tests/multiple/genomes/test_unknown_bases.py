"""Genomes with runs of N, as amplicons that drop out leave them."""

import numpy as np
import pytest

from strandline.pairwise.scoring import DNA
from tests.multiple.genomes.planted import Aligned, Dna, Nature

AMPLICON = 400


def with_only(dna, kept):
    """`kept` has a 1 for each amplicon that worked."""
    codes = dna.codes.copy()
    codes[np.repeat([flag == "0" for flag in kept], AMPLICON)] = DNA.unknown
    return Dna(codes, dna.ancestors)


@pytest.mark.parametrize(
    "patterns",
    [
        ["1101111011111111", "1110111101111111", "1111011110111011"],
        ["1111111111111111", "0000000110000000", "1000000000000001"],
        ["1111111110000000", "0000000111111110", "1100000000000000"],
        ["1111111000111111", "1111000111110000", "0000000010000000", "1111110000011111"],
    ],
    ids=["holes side by side", "nearly all unknown", "opposite ends", "only what the centre lacks"],
)
def test_dropouts_open_no_gap(patterns):
    genome = Nature(1).new(16 * AMPLICON)
    samples = {kept: with_only(genome, kept) for kept in patterns}
    assert Aligned(samples).rows == {name: dna.text for name, dna in samples.items()}
