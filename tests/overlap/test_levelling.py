import numpy as np
import pytest

from strandline.overlap import levelling
from strandline.overlap.levelling import Leveller, sample_kmers
from strandline.overlap.trimming import trim
from strandline.strings.encoding import decode
from strandline.strings.packed import Packed
from tests.overlap.sequencing import dna, lies_in, pairs


def batch(reads):
    return sample_kmers(trim(Packed.of_dna(reads), None, paired=True)[0])


def test_memory_stops_growing_and_the_true_depth_is_remembered(monkeypatch):
    monkeypatch.setattr(levelling, "_ROOM", 100_000)
    deep, thin = dna(1000, 1), dna(1000, 2)
    leveller, held = Leveller(depth=50, seed=1), []
    leveller.add(batch(pairs(thin, 10, errors=0)))
    for seed in range(30):
        leveller.add(batch(pairs(deep, 100, seed=seed)))
        held.append(leveller.bases)
    kept = leveller.finish()

    assert max(held) < 400_000
    is_thin = np.array([lies_in(decode(read), 2 * thin) for read in kept.pairs.reads])[::2]
    assert is_thin.sum() == 50
    weights = kept.weights(leveller.ceiling)
    assert (weights[is_thin] == 1).all()
    assert weights[~is_thin].sum() == pytest.approx(30 * 500, rel=0.15)


def test_a_flood_of_one_simple_repeat_is_thinned_too():
    leveller = Leveller(depth=50, seed=1)
    leveller.add(batch(["A" * 100, "T" * 100] * 3000))
    assert len(leveller.finish().below(50).ranks) < 100
