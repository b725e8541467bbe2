"""Joins from the sample's own pairs, long reads and graph."""

from dataclasses import replace

import edlib
import numpy as np
import pytest

from strandline.mapping.scaffolding.assembly import Assembly, Contig, Overlap
from strandline.mapping.scaffolding.clones import Verdict
from strandline.mapping.scaffolding.end_overlaps import draft_overlaps
from strandline.mapping.scaffolding.evidence import Evidence
from strandline.mapping.scaffolding.finished import mates_leave_both_ends
from strandline.mapping.scaffolding.links import Source
from strandline.mapping.scaffolding.pairs import Insert, likeliest_gap
from strandline.mapping.scaffolding.parts import Filling
from strandline.mapping.scaffolding.solve import map_contigs
from strandline.strings.encoding import other_strand
from strandline.strings.packed import Packed
from tests.mapping.scaffolding import planted
from tests.mapping.scaffolding.planted import assembled, bases, draft, is_circle, joins_of, short_reads

A, B, C, D = bases(2500, 2000, 1800, 1500)


def mapped(assembly, reads=None, **evidence):
    return map_contigs(assembly, Evidence(reads, whole_graph=True, **evidence))


def test_pairs_cross_interleaved_repeats():
    first, second = bases(180, 200, seed=5)
    genome = A + first + B + second + C + first + D + second
    found = mapped(assembled(genome), short_reads(genome))
    assert [is_circle(scaffold, genome) for scaffold in found.scaffolds] == [True]
    assert {join.links[0].source for join in joins_of(found)} == {Source.PAIRS}


def test_interleaved_repeats_that_nothing_crosses_stay_open():
    first, second = bases(900, 800, seed=5)
    genome = A + first + B + second + C + first + D + second
    found = mapped(assembled(genome), short_reads(genome))
    assert not joins_of(found)
    assert len(found.scaffolds) == 6


def test_long_reads_cross_them_and_the_graph_gives_the_bases():
    first, second = bases(900, 800, seed=5)
    genome = A + first + B + second + C + first + D + second
    found = mapped(assembled(genome), planted.long_reads(genome))
    assert [is_circle(scaffold, genome) for scaffold in found.scaffolds] == [True]


def test_long_reads_choose_each_copys_variant():
    (repeat,) = bases(1200, seed=5)
    twin = repeat[:300] + other_strand(repeat[300:304]) + repeat[304:800] + "TTGACA" + repeat[800:]
    genome = A + repeat + B + twin + C + repeat
    found = mapped(assembled(genome), planted.long_reads(genome, depth=20))
    assert [is_circle(scaffold, genome) for scaffold in found.scaffolds] == [True]


def test_long_reads_fill_what_no_contig_holds():
    genome = A + B + C + D
    found = mapped(draft(A, other_strand(C + D)), planted.long_reads(genome, length=5000, depth=25))
    (scaffold,) = found.scaffolds
    assert scaffold.circular
    assert Filling.LONG_READS in {join.bridge.filling for join in joins_of(found)}
    assert edlib.align(other_strand(scaffold.sequence), genome * 2, "HW")["editDistance"] <= 10


@pytest.mark.parametrize("reads_of, repeat_length", [(short_reads, 200), (planted.long_reads, 1200)])
def test_an_inversion_that_the_reads_span_is_kept_against_all_relatives(reads_of, repeat_length):
    (repeat,) = bases(repeat_length, seed=5)
    usual = A + repeat + B + other_strand(repeat) + C
    inverted = A + repeat + other_strand(B) + other_strand(repeat) + C
    relatives = [planted.relative(usual, name="k" * number, distance=0.005) for number in (1, 2, 3, 4)]

    found = mapped(assembled(inverted), reads_of(inverted), relatives=relatives)
    assert [is_circle(scaffold, inverted) for scaffold in found.scaffolds] == [True]
    assert not any(join.relatives_only for join in joins_of(found))
    votes = [clone for clone in found.matrix.clones if clone.source == Source.RELATIVES]
    assert [(vote.verdict, len(vote.conflict)) for vote in votes] == [(Verdict.REJECTED, 2)] * 2

    unread = mapped(assembled(inverted), relatives=relatives)
    assert is_circle(unread.scaffolds[0], usual)
    assert all(join.relatives_only for join in joins_of(unread))


def test_replicons_that_share_a_repeat_stay_apart():
    (repeat,) = bases(200, seed=5)
    circles = A + B + repeat, C + repeat
    found = mapped(assembled(*circles), short_reads(*circles))
    assert [is_circle(*pair) for pair in zip(found.scaffolds, circles, strict=True)] == [True, True]


def test_a_loop_is_unrolled_only_at_equal_depth():
    (repeat,) = bases(1500, seed=5)
    genome = A + repeat + B + repeat
    found = mapped(assembled(genome))
    assert [is_circle(scaffold, genome) for scaffold in found.scaffolds] == [True]
    assert joins_of(found)[0].links[0].source == Source.ONE_MOLECULE
    assert not joins_of(mapped(assembled(A + D + repeat, B + repeat, depths=[30, 42])))


def test_a_loop_is_not_unrolled_if_its_repeat_has_a_third_copy():
    repeat, short = bases(900, 380, seed=5)
    assert not joins_of(mapped(assembled(A + D + repeat + B + repeat + short + repeat)))


def test_depth_counts_the_copies_of_a_long_tandem_duplication():
    unit, rest = bases(3500, 6000, seed=5)
    genome = A + rest + unit + unit
    assert [is_circle(scaffold, genome) for scaffold in mapped(assembled(genome)).scaffolds] == [True]


@pytest.mark.parametrize("depths", [(100, 200, 100), (0, 0, 0)])
def test_a_plastome_is_closed_as_one_of_its_isomers(depths):
    large, repeat, small = bases(85_000, 25_000, 18_000, seed=5)
    isomers = [large + repeat + middle + other_strand(repeat) for middle in (small, other_strand(small))]
    head, tail = repeat[:77], repeat[-77:]
    texts = other_strand(head) + large + head, repeat, tail + small + other_strand(tail)
    contigs = [Contig(f"c{at}", text, depth) for at, (text, depth) in enumerate(zip(texts, depths))]
    found = map_contigs(Assembly(contigs, draft_overlaps(contigs)), Evidence())
    (scaffold,) = found.scaffolds
    assert any(is_circle(scaffold, isomer) for isomer in isomers)
    assert {join.links[0].source for join in joins_of(found)} == {Source.ISOMER}


def test_depth_counts_the_rounds_of_a_loop_within_an_inverted_repeat():
    first, twice, once, last = bases(1200, 300, 1100, 1200, seed=5)
    repeat = first + twice + once + twice + last
    isomers = [A + C + D + repeat + middle + other_strand(repeat) for middle in (B, other_strand(B))]
    (longer,) = bases(4000, seed=6)
    (scaffold,) = mapped(assembled(longer + isomers[0])).scaffolds
    assert any(is_circle(scaffold, longer + isomer) for isomer in isomers)


def test_a_plastome_closes_though_its_contigs_pass_each_other_within_the_repeat():
    (repeat,) = bases(3000, seed=5)
    large, small = A + C + D, B
    contigs = [
        Contig("large", other_strand(repeat[:1800]) + large + repeat[:1800], 55),
        Contig("small", repeat[1200:] + small + other_strand(repeat[1200:]), 65),
        Contig("repeat", repeat, 100),
    ]
    found = mapped(Assembly(contigs, [Overlap(*pair, 1800) for pair in [(0, 4), (1, 4), (2, 5), (3, 5)]]))
    isomers = [large + repeat + middle + other_strand(repeat) for middle in (small, other_strand(small))]
    assert any(is_circle(found.scaffolds[0], isomer) for isomer in isomers)


def test_an_inverted_repeat_is_filled_even_where_no_path_fits_every_depth():
    first, main, rare, last = bases(1200, 900, 150, 1200, seed=5)
    named = {"large": (A + C + D, 50), "small": (B, 50), "first": (first, 100), "last": (last, 100)}
    named |= {"main": (main, 100), "rare": (rare, 60)}
    contigs = [Contig(name, *figures) for name, figures in named.items()]
    ends = [(0, 4), (1, 4), (5, 8), (5, 10), (9, 6), (11, 6), (7, 2), (7, 3)]
    found = mapped(Assembly(contigs, [Overlap(*pair, 0) for pair in ends]))
    repeat = first + main + last
    isomers = [A + C + D + repeat + middle + other_strand(repeat) for middle in (B, other_strand(B))]
    assert any(is_circle(found.scaffolds[0], isomer) for isomer in isomers)


@pytest.mark.parametrize("missing", [-30, -6, 0, 150])
def test_reads_close_a_break_base_for_base(missing):
    genome = A + B
    assembly, reads = draft((genome * 2)[: len(genome) - missing]), short_reads(genome)
    assert mates_leave_both_ends(assembly, 0, reads)
    assert is_circle(map_contigs(assembly, Evidence(reads)).scaffolds[0], genome)
    assert not map_contigs(assembly, Evidence(reads, may_close=False)).scaffolds[0].circular


def test_a_wrong_tip_is_spelled_anew():
    genome = A + B
    found = map_contigs(draft(genome[:-60] + D[:25]), Evidence(short_reads(genome)))
    assert is_circle(found.scaffolds[0], genome)


def test_mates_do_not_suggest_closing_a_linear_genome():
    assert not mates_leave_both_ends(draft(A), 0, short_reads(A + B))


def test_a_gap_that_no_read_covers_is_measured():
    genome = A + B + C
    reads = short_reads(genome, depth=60)
    hole = planted.encode(B[:120] + other_strand(B[:120])).tobytes()
    words = {hole[at : at + 16] for at in range(len(hole) - 15)}
    kept = [
        read[:0] if any(read[at : at + 16].tobytes() in words for at in (0, 42, 84)) else read
        for read in reads.short
    ]
    found = map_contigs(draft(B[120:] + C + A), Evidence(replace(reads, short=Packed.of(kept))))
    (scaffold,) = found.scaffolds
    assert scaffold.circular
    assert abs(scaffold.sequence.count("N") - 120) < 20
    assert "N" not in scaffold.sequence[0] + scaffold.sequence[-1]


def test_mates_restore_the_copy_that_the_graph_collapsed():
    (repeat,) = bases(220, seed=5)
    twin = repeat[:110] + other_strand(repeat[110]) + repeat[111:]
    genome = A + repeat + B + twin
    found = mapped(assembled(A + repeat + B + repeat), short_reads(genome, depth=40))
    assert [is_circle(scaffold, genome) for scaffold in found.scaffolds] == [True]


def test_pairs_reveal_a_repeat_whose_depth_is_unknown():
    (repeat,) = bases(260, seed=5)
    genome = A + repeat + B + repeat + C + repeat
    found = map_contigs(Assembly(draft(A, B, C, repeat).contigs), Evidence(short_reads(genome, depth=50)))
    assert [is_circle(scaffold, genome) for scaffold in found.scaffolds] == [True]


@pytest.mark.parametrize("gap", [-50, 100, 260])
def test_the_gap_estimate_allows_for_which_inserts_cross(gap):
    rng = np.random.default_rng(1)
    inserts, left = rng.normal(420, 60, 200_000).astype(int), rng.integers(100, 1000, 200_000)
    spans = (inserts - gap)[inserts - gap - left >= 100]
    assert likeliest_gap(spans, Insert(420, 60), (5000, 5000), 100) == pytest.approx(gap, abs=15)
