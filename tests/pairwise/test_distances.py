from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.pairwise.align import best_score
from strandline.pairwise.distances import edit_distance, qgram_distances
from strandline.pairwise.scoring import DNA, TEXT, cost_scoring


@given(st.text(DNA.letters, max_size=20), st.text(DNA.letters, max_size=20))
def test_edit_distance_is_the_engines_unit_cost(first, second):
    cost = -best_score(DNA.encode(first), DNA.encode(second), cost_scoring(DNA))
    assert edit_distance(first, second, DNA) == cost


@given(st.lists(st.text("ACGTN", max_size=25), min_size=1, max_size=4), st.integers(1, 4))
def test_qgram_distances_equal_plain_counting(texts, q):
    counts = [Counter(t[i : i + q] for i in range(len(t) - q + 1) if "N" not in t[i : i + q]) for t in texts]
    expected = [[(a - b).total() + (b - a).total() for b in counts] for a in counts]
    assert qgram_distances([DNA.encode(text) for text in texts], q, DNA).tolist() == expected


@pytest.mark.parametrize(
    ("first", "second", "q", "distance", "edits"),
    [("ABAA", "ABAB", 2, 2, 1), ("ABAA", "AABA", 2, 0, 2), ("AAAAAAAAAAA", "AABAABAABAA", 3, 18, 3)],
)
def test_textbook_examples(first, second, q, distance, edits):
    assert qgram_distances([TEXT.encode(first), TEXT.encode(second)], q, TEXT)[0, 1] == distance
    assert edit_distance(first, second, TEXT) == edits
