import edlib
import numpy as np
import pytest
from Bio import Align
from Bio.Align import substitution_matrices
from hypothesis import given
from hypothesis import strategies as st

from strandline.pairwise import align
from strandline.pairwise.align import GLOBAL, INFIX, LOCAL, OVERLAP, SEMIGLOBAL, align_pair, best_score
from strandline.pairwise.scoring import (
    DNA,
    PROTEIN,
    TEXT,
    cost_scoring,
    default_scoring,
    match_scoring,
    protein_scoring,
)

MODES = [GLOBAL, SEMIGLOBAL, INFIX, OVERLAP, LOCAL]


def biopython_score(first, second, scoring, mode):
    table = substitution_matrices.Array(scoring.alphabet.letters, 2, scoring.matrix.astype(float))
    aligner = Align.PairwiseAligner(mode="local" if mode.local else "global", substitution_matrix=table)
    aligner.open_gap_score, aligner.extend_gap_score = -scoring.gap(1), -scoring.gap_extend
    for end, free in zip(["left_deletion", "right_deletion", "left_insertion", "right_insertion"], mode):
        if free:
            setattr(aligner, f"{end}_score", 0)
    return aligner.score(first, second)


def score_of_rows(upper, lower, scoring):
    gap, score, before = scoring.alphabet.gap, 0, None
    for a, b in zip(upper, lower):
        kind = (a == gap, b == gap)
        if any(kind):
            score -= scoring.gap_extend + scoring.gap_open * (kind != before)
        else:
            score += scoring.matrix[a, b]
        before = kind
    return score


def checked_score(first, second, scoring, mode):
    """The engine's score, once its path is seen to have that score and to obey the mode."""
    a, b = scoring.alphabet.encode(first), scoring.alphabet.encode(second)
    found = align_pair(a, b, scoring, mode)
    assert found.score == best_score(a, b, scoring, mode)
    assert found.score == score_of_rows(*found.rows(a, b, scoring.alphabet.gap), scoring)
    overhangs = [found.starts[0], len(a) - found.ends[0], found.starts[1], len(b) - found.ends[1]]
    if not mode.local:
        assert all(free or not overhang for free, overhang in zip(mode, overhangs))
        assert 0 in overhangs[0::2] and 0 in overhangs[1::2]
    return found.score


def relatives(seed, length, letters="ACGT"):
    rng = np.random.default_rng(seed)
    first = rng.choice(list(letters), length).tolist()
    second = first.copy()
    for _ in range(rng.integers(1, length // 4)):
        at, longest = rng.integers(len(second) + 1), rng.choice([3, length // 4], p=[0.98, 0.02])
        second[at : at + rng.integers(longest)] = rng.choice(list(letters), rng.integers(longest))
    return "".join(first), "".join(second)


dna = st.text("ACGT", min_size=1, max_size=30) | st.text(DNA.letters, min_size=1, max_size=30)
scorings = st.builds(
    match_scoring,
    st.just(DNA),
    match=st.integers(0, 5),
    mismatch=st.integers(-9, 0),
    gap_open=st.integers(0, 8),
    gap_extend=st.integers(0, 4),
    transition=st.none() | st.integers(-3, 0),
)


@given(dna, dna, scorings, st.sampled_from(MODES))
def test_dna_scores_equal_biopythons(first, second, scoring, mode):
    assert checked_score(first, second, scoring, mode) == biopython_score(first, second, scoring, mode)


@given(*[st.text(PROTEIN.letters, min_size=1, max_size=30)] * 2, st.sampled_from(MODES))
def test_protein_scores_equal_biopythons(first, second, mode):
    scoring = protein_scoring()
    assert checked_score(first, second, scoring, mode) == biopython_score(first, second, scoring, mode)


@given(st.integers(0, 10**6), scorings, st.sampled_from([GLOBAL, *MODES]))
def test_bands_and_saved_fronts_lose_nothing(seed, scoring, mode):
    first, second = relatives(seed, 150)
    with pytest.MonkeyPatch.context() as patch:
        for name, small in [("_SAVED_FRONTS", 3), ("_STORED_FRONTS", 16), ("_FIRST_BAND", 8)]:
            patch.setattr(align, name, small)
        assert checked_score(first, second, scoring, mode) == biopython_score(first, second, scoring, mode)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("mode", "name"), [(GLOBAL, "NW"), (INFIX, "HW")])
def test_long_unit_costs_equal_edlibs(seed, mode, name):
    first, second = relatives(seed, 4000)
    assert (
        -checked_score(first, second, cost_scoring(DNA), mode)
        == edlib.align(first, second, name)["editDistance"]
    )


@pytest.mark.parametrize(("first", "second", "score"), [("", "", 0), ("ACG", "", -11), ("", "AC", -9)])
def test_empty_sequences(first, second, score):
    assert checked_score(first, second, default_scoring(DNA), GLOBAL) == score
    assert checked_score(first, second, default_scoring(DNA), LOCAL) == 0


def test_ambiguous_letters_match_only_what_they_stand_for():
    assert checked_score("ANRYT", "ACGTT", cost_scoring(DNA), GLOBAL) == 0
    assert checked_score("ARA", "ACA", cost_scoring(DNA), GLOBAL) == -1


def test_scores_that_could_overflow_are_refused():
    with pytest.raises(ValueError, match="too long"):
        best_score(DNA.encode("A" * 1000), DNA.encode("A"), cost_scoring(DNA, 10**6))


@pytest.mark.parametrize(
    ("first", "second", "scores", "mode", "score", "rows"),
    [
        ("BCACD", "DBADAD", (0, -1, 0, 1), GLOBAL, -4, None),
        ("CT", "AGT", (0, -1, 0, 1), GLOBAL, -2, None),
        ("CACG", "GAG", (0, -1, 0, 1), GLOBAL, -2, ("CACG", "GA-G")),
        ("AAAC", "AGC", (1, -1, 0, 2), GLOBAL, -1, None),
        ("AAAC", "AGC", (1, -5, 0, 2), GLOBAL, -4, None),
        ("AAAG", "ACG", (1, -1, 0, 2), GLOBAL, -1, None),
        ("GACGGATTAG", "GATCGGAATAG", (1, -1, 0, 2), GLOBAL, 6, ("GA-CGGATTAG", "GATCGGAATAG")),
        ("CAGCACTTGGATTCTCGG", "CAGCGTGG", (1, -1, 0, 2), GLOBAL, -12, None),
        ("CAGCACTTGGATTCTCGG", "CAGCGTGG", (1, -1, 0, 2), SEMIGLOBAL, 3, ("CA-CTTGG", "CAGCGTGG")),
        ("CATAGTC", "TAACTAT", (1, -1, 0, 2), SEMIGLOBAL, 1, None),
        ("ATACTACGGAGGG", "GAACGTAGGCGTAT", (1, -1, 0, 2), LOCAL, 5, ("ACGGAGG", "ACGTAGG")),
        ("WW", "WNDW", (11, -4, 10, 1), GLOBAL, 10, ("W--W", "WNDW")),
        ("GAGTTATCCGCCATC", "AAGAGTTATCCGCCA", (1, -1, 0, 1), GLOBAL, 9, None),
    ],
)
def test_textbook_examples(first, second, scores, mode, score, rows):
    scoring = match_scoring(TEXT, *scores)
    assert checked_score(first, second, scoring, mode) == score
    if rows:
        a, b = TEXT.encode(first), TEXT.encode(second)
        assert tuple(map(TEXT.decode, align_pair(a, b, scoring, mode).rows(a, b, TEXT.gap))) == rows
