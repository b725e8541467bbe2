import numpy as np
import pytest

from strandline.errors import TooLittleData
from strandline.overlap.bait import grow_bait
from strandline.overlap.batch import Batch, selected
from strandline.overlap.screen import Screen
from strandline.strings.encoding import reverse_complement
from strandline.strings.packed import Packed
from tests.overlap.noisy.simulation import random_dna, sequence, with_errors


@pytest.fixture
def random():
    return np.random.default_rng(3)


def pairs(random, genome, depth):
    starts = random.integers(len(genome), size=int(depth * len(genome) / 200))
    inserts = [genome[np.arange(start, start + 300) % len(genome)] for start in starts]
    return [(insert[:100], reverse_complement(insert[-100:])) for insert in inserts]


def mixed(random, groups, is_long=False):
    """One shuffled batch, and the group of each read."""
    labelled = [(label, each) for label, group in enumerate(groups) for each in group]
    labelled = [labelled[index] for index in random.permutation(len(labelled))]
    rows = [(label, read) for label, each in labelled for read in ([each] if is_long else each)]
    batch = Batch(Packed.of([read for _, read in rows]), paired=not is_long, is_long=is_long)
    return batch, np.array([label for label, _ in rows])


def test_selection_keeps_qualities_with_their_reads():
    batch = Batch(Packed.of_dna(["AC", "G", "TTT"]), np.arange(6, dtype=np.uint8) + 30)
    assert selected(batch, np.array([True, False, True])).qualities.tolist() == [30, 31, 33, 34, 35]


@pytest.mark.parametrize("is_long", [False, True])
def test_screen_drops_the_host_but_not_reads_that_share_a_little(random, is_long):
    host, target = random_dna(random, 30_000), random_dna(random, 10_000)
    target[500:560] = host[500:560]
    groups = [
        sequence(random, each, 5, 3000, 0.1) if is_long else pairs(random, each, 5) for each in (host, target)
    ]
    batch, labels = mixed(random, groups, is_long)
    assert Screen(lambda: [Packed.of([host])]).keeps(batch).tolist() == (labels == 1).tolist()


def test_bait_grows_from_a_gene_round_the_circle_but_not_into_the_nucleus(random):
    target, nuclear = random_dna(random, 6000), random_dna(random, 60_000)
    nuclear[10_000:11_000] = target[3000:4000]
    repeat = np.concatenate([random_dna(random, 200), target[5000:5040], random_dna(random, 200)])
    groups = [pairs(random, target, 100), pairs(random, nuclear, 2), pairs(random, repeat, 2000)]
    batch, labels = mixed(random, groups)
    bait = grow_bait(Packed.of([with_errors(random, target[:700], 0.1)]), lambda: [batch])
    kept = bait.keeps(batch)
    assert bait.figures["settled"]
    assert kept[labels == 0].all()
    assert kept[labels == 1].mean() < 0.04
    assert kept[labels == 2].mean() < 0.02


def test_bait_takes_long_reads_that_are_mostly_of_the_target(random):
    target, nuclear = random_dna(random, 10_000), random_dna(random, 60_000)
    nuclear[10_000:10_600] = target[3000:3600]
    groups = [sequence(random, target, 80, 3000, 0.05), sequence(random, nuclear, 3, 5000, 0.05)]
    batch, labels = mixed(random, groups, is_long=True)
    bait = grow_bait(Packed.of([with_errors(random, target[:1500], 0.1)]), lambda: [batch])
    assert bait.keeps(batch).tolist() == (labels == 0).tolist()


def test_a_bait_that_matches_nothing_is_too_little(random):
    batch = Batch(Packed.of([random_dna(random, 5000)]))
    with pytest.raises(TooLittleData, match="no read matches the bait"):
        grow_bait(Packed.of([random_dna(random, 1000)]), lambda: [batch])
