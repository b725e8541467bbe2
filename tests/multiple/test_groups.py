import numpy as np
from Bio.Align import PairwiseAligner
from hypothesis import given
from hypothesis import strategies as st

from strandline.multiple.groups import flatten
from strandline.multiple.local_scores import score_distances, scores_fit
from strandline.multiple.outline import outline_of
from strandline.pairwise.scoring import DNA, PROTEIN, protein_scoring
from strandline.phylogeny.distance_trees import upgma
from tests.multiple.families import random_text, texts


def ladder_groups(close, most_parts=12):
    ranks = np.arange(26.0)
    flat = flatten(upgma(np.maximum.outer(ranks, ranks) * (1 - np.eye(26))), most_parts, close)
    return [[node for node in parts if node < 26] for parts in flat.values()]


def test_only_the_root_has_more_than_eight_parts():
    assert ladder_groups(close=0) == [list(range(15, 26)), list(range(8, 15)), list(range(8))]


def test_close_relatives_stay_in_one_group():
    assert ladder_groups(close=12.5, most_parts=24)[0] == list(range(13, 26))


def biopython_distances(sequences):
    aligner = PairwiseAligner(scoring="blastp", mode="local")
    scores = np.array([[aligner.score(first, second) for first in sequences] for second in sequences])
    return np.maximum(1 - scores / np.minimum.outer(scores.diagonal(), scores.diagonal()), 0)


@given(st.lists(texts("WCLK", 20, 1), min_size=1, max_size=4))
def test_score_distances_follow_from_the_best_local_alignments(sequences):
    found = score_distances(list(map(PROTEIN.encode, sequences)), protein_scoring(), 1)
    assert np.allclose(found, biopython_distances(sequences))


def test_more_sequences_than_lanes_are_scored_in_batches():
    sequences = [random_text(5 + seed % 23, seed, PROTEIN.plain) for seed in range(70)]
    found = score_distances(list(map(PROTEIN.encode, sequences)), protein_scoring(), 2)
    assert np.allclose(found, biopython_distances(sequences))


def test_scores_past_sixteen_bits_are_foreseen():
    assert scores_fit([PROTEIN.encode("W" * 2978)], protein_scoring())
    assert not scores_fit([PROTEIN.encode("W" * 2979)], protein_scoring())


def outline(*rows):
    codes = [[DNA.gap if letter == "-" else DNA.plain.index(letter) for letter in row] for row in rows]
    return outline_of(np.array(codes, np.uint8), DNA)


def test_an_outline_is_loose_at_insertions_and_gaps_but_not_at_ragged_ends():
    found = outline("ACGTACGTAC", "AC--ACGTAC", "AC--AC--AC", "AC--ACGTA-", "-C--ACGTAC")
    assert found.columns.tolist() == [0, 1, 4, 5, 6, 7, 8, 9]
    assert np.flatnonzero(found.looseness > 1).tolist() == [2, 4, 6]


def test_copies_count_for_less_in_an_outline():
    assert np.allclose(outline("AA", "AA", "AA", "CC").shares[:2], 0.5, atol=0.01)
