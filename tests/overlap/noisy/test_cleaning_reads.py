import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.overlap.batch import are_long
from strandline.overlap.noisy.ends import SHORTEST_READ, trim_adapters, trim_poor_ends
from strandline.overlap.noisy.levelling import level_depth
from strandline.overlap.noisy.long_reads import LongIntake, LongReads
from strandline.overlap.noisy.overlaps import find_overlaps
from strandline.overlap.noisy.periods import period_of, unroll
from strandline.overlap.noisy.profile import VERY_NOISY
from strandline.strings.encoding import reverse_complement
from strandline.strings.packed import Packed
from tests.overlap.noisy.simulation import overlap, random_dna, sequence, with_errors


@pytest.fixture
def random():
    return np.random.default_rng(1)


def test_sanger_reads_are_long_and_illumina_reads_are_not(random):
    assert are_long(Packed.of([random_dna(random, length) for length in (90, 380, 650, 800)]))
    assert not are_long(Packed.of([random_dna(random, 301)] * 4))


@given(st.lists(st.sampled_from([3, 8, 40, 40]), min_size=1, max_size=8))
def test_quality_trimming_keeps_the_best_stretch(blocks):
    scores = np.repeat([*blocks, 41], [50] * len(blocks) + [1]).astype(np.uint8)
    codes = np.zeros(len(scores) + 1000, np.uint8)
    reads = LongReads.of(Packed.of([codes[:-1000], codes[-1000:]]), np.append(scores, codes[-1000:] + 40))
    totals = np.append(0, np.cumsum(0.1 - 0.1 ** (scores / 10)))
    gains = np.triu(totals - totals[:, None])
    start, end = np.unravel_index(gains.argmax(), gains.shape)
    expected = [end - start] if end - start >= SHORTEST_READ else []
    assert trim_poor_ends(reads).lengths.tolist() == [*expected, 1000]


def test_placeholder_qualities_cut_nothing(random):
    reads = LongReads.of(Packed.of([random_dna(random, 500)]), np.zeros(500, np.uint8))
    assert trim_poor_ends(reads).lengths.tolist() == [500]


def test_an_unknown_adapter_is_learnt_but_a_molecule_keeps_its_end(random):
    genome, adapter = random_dna(random, 20_000), random_dna(random, 45)
    inserts = [genome[start : start + 1500] for start in [0] * 20 + list(range(0, 18_000, 200))]
    reads = LongReads.of(Packed.of([np.concatenate([adapter, insert]) for insert in inserts]))
    trimmed = trim_adapters(reads)
    assert all(1496 <= length <= 1500 for length in trimmed.lengths)


def test_too_many_bases_are_thinned_evenly(random):
    intake = LongIntake(most_bases=10_000)
    for _ in range(20):
        intake.add(Packed.of([random_dna(random, 200)] * 8), None)
    reads = intake.finish()
    assert 5000 <= reads.bases <= 10_000
    assert reads.weights @ reads.lengths == intake.bases == 32_000


def test_concatemers_are_cut_below_one_turn(random):
    circle, flank = random_dna(random, 1000), random_dna(random, 4000)
    concatemer = with_errors(random, np.tile(circle, 4), 0.05)
    terminal_repeats = np.concatenate([circle, flank, circle])
    assert period_of(concatemer) == pytest.approx(1000, abs=25)
    reads, count = unroll(LongReads.of(Packed.of([terminal_repeats, concatemer])))
    assert (count, reads.lengths[0], reads.lengths[1:].sum()) == (1, 6000, len(concatemer))
    assert reads.lengths[1:].max() < 900


def test_levelling_is_local_and_remembers_the_depth(random):
    deep, shallow = (sequence(random, random_dna(random, 5000), depth, 1500, 0.02) for depth in (400, 8))
    levelled = level_depth(LongReads.of(Packed.of(deep + shallow)))
    assert levelled.kept.lengths[-len(shallow) :].tolist() == [len(read) for read in shallow]
    assert levelled.kept.bases < 70 * 5000
    assert levelled.kept.weights @ levelled.kept.lengths == pytest.approx(408 * 5000, rel=0.25)


@pytest.mark.parametrize("flipped", [False, True])
def test_a_very_noisy_overlap_is_followed_to_its_ends(random, flipped):
    genome = random_dna(random, 12_000)
    first, second = with_errors(random, genome[:9000], 0.16), with_errors(random, genome[3000:], 0.16)
    reads = Packed.of([first, reverse_complement(second) if flipped else second])
    overlaps = find_overlaps(reads, VERY_NOISY._replace(k=13), threads=1)
    assert overlaps.reverse.tolist() == [flipped] * 2
    assert np.max(overlaps.hangs(reads.lengths)) < 130
    assert overlaps.start[0] - overlaps.before[0] == pytest.approx(3000, abs=60)


def test_chimeras_foldbacks_and_junk_are_cut(random):
    genome = random_dna(random, 15_000)
    tails = genome[9000:11_000], reverse_complement(genome[3500:5000]), random_dna(random, 1500)
    faulty = [with_errors(random, np.concatenate([genome[1000:5000], tail]), 0.03) for tail in tails]
    result = overlap(sequence(random, genome, 15, 2500, 0.03) + faulty)
    assert result.found.reads.lengths[-3:].tolist() == pytest.approx([4000] * 3, abs=150)
    assert result.passes["chimeras"] == 2
