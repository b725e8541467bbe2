"""Joins from relatives, from a draft's own overlaps and from the user's table."""

from dataclasses import replace

import numpy as np

from strandline.mapping.matrix import BinaryMatrix
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.clones import Verdict
from strandline.mapping.scaffolding.end_overlaps import draft_overlaps
from strandline.mapping.scaffolding.evidence import Evidence, Library
from strandline.mapping.scaffolding.links import Source
from strandline.mapping.scaffolding.nearest import nearest_relatives
from strandline.mapping.scaffolding.solve import map_contigs
from strandline.strings.encoding import encode, other_strand
from strandline.strings.packed import Packed
from strandline.strings.sketch import sketch
from tests.mapping.scaffolding.planted import assembled, bases, draft, is_circle, joins_of, mutated, relative

A, B, C, D = bases(3000, 2000, 1800, 1500)


def sequences(assembly, *relatives, **evidence):
    found = map_contigs(assembly, Evidence(relatives=relatives, **evidence))
    return [scaffold.sequence for scaffold in found.scaffolds]


def test_dropouts_become_n_of_the_right_length_and_no_base_is_borrowed():
    kin = relative(A + B + C + D, circular=False)
    found = sequences(draft(other_strand(C[300:] + D), A + B[:200], B[600:]), kin)
    assert found in ([each] for each in _strands(A + B[:200] + "N" * 400 + B[600:] + "N" * 300 + C[300:] + D))


def test_segments_stay_apart():
    kin = relative(A, B, C, circular=False)
    assert sequences(draft(A[:1700], A[1800:], B, C), kin) == [A[:1700] + "N" * 100 + A[1800:], B, C]


def test_relatives_alone_do_not_close_a_circle_over_a_gap():
    found = map_contigs(draft(A, C), Evidence(relatives=[relative(A + B[:500] + C + D[:500])]))
    assert [(each.circular, each.sequence.count("N")) for each in found.scaffolds] == [(False, 500)]


def test_a_long_insertion_in_the_relative_is_not_copied_as_n():
    (island,) = bases(15_000, seed=5)
    assert sequences(draft(A, B), relative(A + island + B, circular=False)) == [A + "N" * 100 + B]


def test_short_and_inexact_overlaps_merge_where_a_relative_expects_them():
    kin = relative(A + B, circular=False)
    assert sequences(draft(A + B[:12], B), kin) == [A + B]
    assert sequences(draft(A + B[:300], mutated(B[:300], 0.02) + B[300:]), kin) == [A + B]


def test_a_tiny_contig_is_placed_in_the_second_pass():
    kin = relative(A + D[:400] + B, circular=False)
    assert sequences(draft(A, B, other_strand(D[100:250])), kin) == [
        A + "N" * 100 + D[100:250] + "N" * 150 + B
    ]


def test_the_nearer_relative_wins_and_equals_leave_the_join_open():
    one, other = A + D[:50] + B, A + D[:50] + C
    near = relative(one, name="near", distance=0.001, circular=False)
    far = relative(other, name="far", distance=0.05, circular=False)
    assert sequences(draft(A, B, C), near, far) == [A + "N" * 50 + B, C]
    found = map_contigs(
        draft(A, B, C), Evidence(relatives=[near, relative(other, distance=0.001, circular=False)])
    )
    assert not joins_of(found)
    assert [clone.verdict for clone in found.matrix.clones[3:]] == [Verdict.AMBIGUOUS] * 2


def test_a_doubled_end_closes_a_circle():
    found = map_contigs(draft(A + A[:77], B), Evidence())
    assert is_circle(found.scaffolds[0], A)
    assert not found.scaffolds[1].circular


def test_contigs_too_short_to_be_anchors_are_kept():
    found = map_contigs(draft("ACGT", A[:90], "N" * 30), Evidence(relatives=[relative(A)]))
    assert [each.sequence for each in found.scaffolds] == [A[:90], "N" * 30, "ACGT"]
    assert len(found.matrix.probes) == 6


def test_repeats_are_told_from_the_graph_where_depth_is_uneven():
    (repeat,) = bases(700, seed=5)
    genome = A + repeat + B + repeat + C + repeat
    even = assembled(genome).contigs
    contigs = [replace(each, depth=3.0**rank) for rank, each in enumerate(even)]
    found = map_contigs(Assembly(contigs, draft_overlaps(contigs)), Evidence(relatives=[relative(A + B + C)]))
    assert [is_circle(scaffold, genome) for scaffold in found.scaffolds] == [True]


def test_poly_a_tails_are_no_overlap():
    assert len(sequences(draft(A + "A" * 30, "A" * 30 + B))) == 2


def test_the_users_table_joins_only_what_it_forces():
    probes = [
        contig[start : start + size] for contig in (A, B, C) for start, size in ((100, 20), (1200, 300))
    ]
    hits = BinaryMatrix.of(7, [[1, 2, 3], [1, 2], [2, 3, 5], [4, 5, 6]])
    library = Library(["w", "x", "y", "z"], Packed.of_dna([*probes, D[500:800]]), hits)
    found = map_contigs(draft(A, B, C, D), Evidence(library=library))
    gap = "N" * 100
    assert [each.sequence for each in found.scaffolds] == [A + gap + B + gap + other_strand(C), D]
    assert {join.links[0].source for join in joins_of(found)} == {Source.HYBRIDIZATION}


def test_nearest_relatives_are_bounded_and_include_a_whole_genome():
    genomes = {f"s{step}": mutated(A + B, 0.01 * step, seed=step) for step in range(7)} | {"alien": C + D}
    sketches = {name: sketch(encode(genome)) for name, genome in genomes.items()}
    pieces = dict.fromkeys(genomes, 5) | {"s6": 1, "alien": 1}
    chosen = nearest_relatives(sketches, pieces, ["s0", "alien"], 3)
    assert [name for name, _ in chosen["s0"]] == ["s1", "s2", "s6"]
    assert np.allclose([distance for _, distance in chosen["s0"]], [0.01, 0.02, 0.06], atol=0.01)
    assert chosen["alien"] == []


def _strands(text):
    return text, other_strand(text)
