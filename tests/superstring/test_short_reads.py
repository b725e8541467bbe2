"""Planted genomes, from their reads to contigs."""

import pytest

from strandline.errors import TooLittleData
from strandline.strings.encoding import other_strand
from strandline.superstring.figures import expected_contigs
from tests.overlap.sequencing import assembled, changed, dna, is_circle, lies_in, mutated, pairs

GENOME = dna(4000, 1)


def with_repeats(length):
    """Two repeats in the order A B A B, which only evidence across them can settle."""
    repeats = dna(length, 2), dna(length, 3)
    return "".join(dna(900, 10 + part) + repeats[part % 2] for part in range(4))


@pytest.mark.parametrize(
    ("paired", "reads"),
    [(True, {}), (False, {}), (True, {"insert": 80}), (True, {"errors": 0.015}), (True, {"length": 50})],
)
def test_a_circle_comes_out_exactly(paired, reads):
    (contig,) = assembled(pairs(GENOME, 50, **reads), paired).contigs
    assert is_circle(contig, GENOME)


def test_a_linear_genome_stays_linear():
    (contig,) = assembled(pairs(GENOME, 60, circular=False)).contigs
    assert not contig.circular
    assert len(contig.sequence) > 3950
    assert lies_in(contig.sequence[20:-20], GENOME)


def test_greedy_leaves_a_ring_open_at_its_shortest_overlap():
    genome = GENOME + GENOME[:40]
    reads = [genome[start : start + 100] for start in range(0, len(genome) - 99, 4)]
    assembly = assembled(reads, paired=False, close_cycles=False)
    assert assembly.contigs[0].sequence in (genome, other_strand(genome))
    assert assembly.links == [(0, False, 0, False, 40)]


def test_a_genome_known_to_be_linear_gets_its_terminal_repeat_at_both_ends():
    genome = dna(630, 8) + GENOME + dna(630, 8)
    reads = pairs(genome, 150, circular=False)
    (contig,) = assembled(reads, close_cycles=False, linear=True).contigs
    assert not contig.circular
    assert abs(len(contig.sequence) - len(genome)) < 40
    assert lies_in(contig.sequence[20:-20], genome)


def test_no_terminal_repeat_is_made_up_for_an_even_ring():
    (contig,) = assembled(pairs(GENOME, 150), close_cycles=False, linear=True).contigs
    assert len(GENOME) < len(contig.sequence) < len(GENOME) + 100


def test_mates_cross_a_repeat_shorter_than_the_insert():
    genome = with_repeats(150)
    reads = pairs(genome, 50, insert=400)
    assert is_circle(assembled(reads).contigs[0], genome)
    assert len(assembled(reads, use_mates=False).contigs) == 6


def test_a_longer_repeat_is_left_open_at_twice_the_depth():
    genome = with_repeats(600)
    assembly = assembled(pairs(genome, 50))
    assert all(lies_in(contig.sequence, 2 * genome) for contig in assembly.contigs)
    assert [round(contig.depth / 50) for contig in assembly.contigs] == [1, 1, 1, 1, 2, 2]
    assert len(assembly.links) == 8


def test_a_tandem_array_is_crossed_at_about_its_length():
    genome = GENOME + dna(70, 5) * 8
    assembly = assembled(pairs(genome, 80))
    (contig,) = assembly.contigs
    assert contig.circular
    assert abs(len(contig.sequence) - len(genome)) <= 70
    assert assembly.passes["tandem_repeats"]["arrays"] == 1


def test_molecules_at_far_different_depths_stay_apart_even_if_they_share_a_repeat():
    shared = dna(700, 5)
    molecules = [(GENOME + shared, 150), (dna(2000, 6) + shared, 15), (dna(1000, 7), 3000)]
    contigs = assembled([read for genome, depth in molecules for read in pairs(genome, depth)]).contigs
    assert [is_circle(contig, genome) for contig, (genome, _) in zip(contigs, molecules)] == [True] * 3
    assert contigs[2].depth == pytest.approx(3000, rel=0.05)


def test_ends_that_overlap_too_little_are_joined_by_mates():
    def spans_joint(read):
        return lies_in(GENOME[1993:2008], read)

    reads = pairs(GENOME, 200, errors=0)
    reads = [
        read for pair in zip(reads[::2], reads[1::2]) if not any(map(spans_joint, pair)) for read in pair
    ]
    assembly = assembled(reads)
    assert is_circle(assembly.contigs[0], GENOME)
    assert assembly.passes["dead_ends"]["joins"] == 1


def test_chimeras_and_fold_backs_are_removed():
    reads = pairs(GENOME, 60, circular=False, errors=0)
    chimera, fold_back = GENOME[500:550] + GENOME[2500:2550], GENOME[-55:] + other_strand(GENOME[-130:-85])
    (contig,) = assembled([*reads, *[chimera] * 3, fold_back, GENOME[-100:]], paired=False).contigs
    assert lies_in(contig.sequence, GENOME)


def test_heteroplasmy_is_listed_with_its_frequency():
    minor = changed(GENOME[:3000] + GENOME[3004:], 1000)
    assembly = assembled(pairs(GENOME, 280) + pairs(minor, 120, seed=1))
    (contig,) = assembly.contigs
    assert is_circle(contig, GENOME)
    assert sorted(len(each.major) - len(each.minor) for each in assembly.alleles) == [0, 4]
    for allele in assembly.alleles:
        assert allele.frequency == pytest.approx(0.3, abs=0.07)
        assert contig.sequence.startswith(allele.major, allele.position)


@pytest.mark.parametrize("seed", range(3))
def test_a_diverse_population_gives_its_majority_genome(seed):
    reads = []
    for number in range(7):
        haplotype, gap = mutated(GENOME, 0.03, 10 * seed + number), 400 + 450 * number
        reads += pairs(haplotype[:gap] + haplotype[gap + 3 :], 50, circular=False, seed=number)
    assembly = assembled(reads)
    (contig,) = assembly.contigs
    assert len(contig.sequence) > 3950
    assert lies_in(contig.sequence[150:-150], GENOME)
    assert len(assembly.alleles) > 600


def test_threads_change_nothing():
    reads = pairs(with_repeats(600), 60)
    one, two = (assembled(reads, threads=threads) for threads in (1, 2))
    assert [(each.sequence, each.depth) for each in one.contigs] == [
        (each.sequence, each.depth) for each in two.contigs
    ]
    assert (one.links, one.passes) == (two.links, two.passes)


@pytest.mark.parametrize(
    "reads",
    [
        ["", ""],
        ["N" * 100] * 4,
        ["ACGT" * 5] * 4,
        ["A" * 100] * 1000,
        [dna(100, seed) for seed in range(50)],
        pairs(GENOME[:800], 20, circular=False),
    ],
)
def test_too_little_data_is_a_result(reads):
    with pytest.raises(TooLittleData, match="reads"):
        assembled(reads)


def test_the_lander_waterman_count():
    assert expected_contigs(100_000, 2, 100, 50) == pytest.approx(735.76, abs=0.01)
    assert expected_contigs(100_000, 50, 100, 25) == 1
