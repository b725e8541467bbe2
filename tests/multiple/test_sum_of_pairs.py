"""The cost, its bounds, and the two methods that come with a guarantee on it."""

from functools import cache
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.multiple.bounded_distance import bounded_distance, match_bits
from strandline.multiple.center_star import center_star, pairwise_scores
from strandline.multiple.layout import spell
from strandline.multiple.methods import align_sequences
from strandline.multiple.sum_of_pairs import pairwise_bound, sum_of_pairs, word_bound
from strandline.pairwise.distances import edit_distance
from strandline.pairwise.scoring import DNA, match_scoring
from strandline.verify.sum_of_pairs import bound_faults, cost_of
from tests.multiple.families import column_cost, family, plain_cost, texts


@cache
def least_cost(sequences):
    if not any(sequences):
        return 0
    moves = list(product(*((0, 1) if text else (0,) for text in sequences)))[1:]
    return min(
        column_cost([text[0] if step else "-" for text, step in zip(sequences, move)])
        + least_cost(tuple(text[step:] for text, step in zip(sequences, move)))
        for move in moves
    )


def all_distances(sequences):
    return sum(edit_distance(a, b, DNA) for a, b in combinations(sequences, 2))


@given(st.lists(texts("ACGTNRY-", 7, 7), min_size=1, max_size=6))
def test_cost_is_the_sum_over_pairs(rows):
    assert sum_of_pairs(rows, "dna") == cost_of(rows, "dna") == plain_cost(rows)


@given(st.lists(texts("ACGTR", 4), min_size=2, max_size=4))
def test_exact_is_optimal_and_the_bound_is_below_it(sequences):
    rows = align_sequences(sequences, "dna", "exact")
    assert (
        pairwise_bound(rows, "dna").value
        == all_distances(sequences)
        <= plain_cost(rows)
        == least_cost(tuple(sequences))
    )


def test_pruning_brings_relatives_within_reach():
    sequences = family(3, 100, 0.02, 1)[0][:6]
    exact, quick = (
        sum_of_pairs(align_sequences(sequences, "dna", method), "dna") for method in ("exact", "auto")
    )
    assert all_distances(sequences) <= exact <= quick


@given(st.lists(texts(longest=15), min_size=2, max_size=6))
def test_center_star_keeps_its_guarantee(sequences):
    rows, count = align_sequences(sequences, "dna", "center_star"), len(sequences)
    assert plain_cost(rows) * count <= (2 * count - 2) * all_distances(sequences)


@pytest.mark.parametrize(
    ("rows", "cost", "optimum"),
    [
        (["CGCT-T", "-ACGGT", "-GCTGT"], 8, 8),
        (["-CGCG-", "ACGC--", "--GCGA"], 8, 7),
        (["C-T", "AGT", "-G-"], 7, 6),
    ],
)
def test_examples_of_the_bielefeld_notes(rows, cost, optimum):
    assert sum_of_pairs(rows, "dna") == cost
    assert (
        sum_of_pairs(align_sequences([row.replace("-", "") for row in rows], "dna", "exact"), "dna")
        == optimum
    )


def test_star_example_of_setubal_and_meidanis():
    sequences = ["ATTGCCATT", "ATGGCCATT", "ATCCAATTTT", "ATCTTCTT", "ACTGACC"]
    codes, scoring = [DNA.encode(text) for text in sequences], match_scoring(DNA, 1, -1, 0, 2)
    scores = pairwise_scores(codes, scoring)
    assert scores.sum(axis=1).tolist() == [2, 1, -11, -3, -17]
    center, *others = spell(center_star(codes, scoring), sequences)

    def induced(row):
        return sum(-2 * (a != b) if "-" in (a, b) else 2 * (a == b) - 1 for a, b in zip(center, row))

    assert list(map(induced, others)) == scores[0, 1:].tolist() == [7, -2, 0, -3]


@given(
    st.integers(1, 900),
    st.sampled_from([0.0, 0.02, 0.3]),
    st.integers(0, 300),
    st.sampled_from([0, 1, 70, 2000]),
)
def test_bounded_distance_equals_edlib(length, change, cut, spare):
    first, second = family(1, length + 30, change, length)[0]
    first = first[cut:].replace("ACG", "RCN")
    for a, b in ((first, second), (second, first)):
        distance = edit_distance(a, b, DNA)
        assert (
            bounded_distance(match_bits(DNA.encode(a), DNA), len(a), DNA.encode(b), distance + spare)
            == distance
        )


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 9), texts("ACGTNR", 9)), min_size=1, max_size=5))
def test_word_bound_is_valid(edits):
    base = family(0, 60, 0, 1)[0][0]
    sequences = [base, *(base[:at] + text + base[at + size :] for at, size, text in edits)]
    bound = word_bound(sequences, DNA)
    assert bound.value <= all_distances(sequences)
    assert not list(bound_faults(sequences, "dna", bound.value, bound.certificate))


def test_word_bound_takes_over_when_pairs_are_too_dear_and_is_nearly_tight():
    rows = align_sequences(family(3, 3000, 0.002, 1)[0], "dna")
    cheap, full = pairwise_bound(rows, "dna", most_cells=0), pairwise_bound(rows, "dna")
    assert cheap.certificate["kind"] == "words"
    assert 0.8 * full.value < cheap.value <= full.value


def test_lengths_give_the_cheap_bound_where_they_differ_much():
    rows = ["AAAAAAAAAA", "AAAA------", "AAAAAAA---"]
    bound = pairwise_bound(rows, "dna", most_cells=0)
    assert (bound.value, bound.certificate) == (12, {"kind": "lengths"})
    assert [len(list(bound_faults(rows, "dna", value, bound.certificate))) for value in (12, 13)] == [0, 1]


@pytest.mark.parametrize("most_cells", [0, 10**9])
def test_a_changed_bound_certificate_or_row_is_caught(most_cells):
    rows = align_sequences(family(2, 300, 0.03, 1)[0], "dna")
    bound = pairwise_bound(rows, "dna", most_cells=most_cells)
    assert not list(bound_faults(rows, "dna", bound.value, bound.certificate))
    assert list(bound_faults(rows, "dna", bound.value + 1, bound.certificate))
    assert list(bound_faults([rows[1], *rows[1:]], "dna", bound.value, bound.certificate))
    for change in ({"kind": "other"}, {"pairs": [[0, 1, bound.value]], "unshared_words": 10**6}):
        assert list(bound_faults(rows, "dna", bound.value, bound.certificate | change))
