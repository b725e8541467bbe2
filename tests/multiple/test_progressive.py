import math
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.multiple import profile_align
from strandline.multiple.corridor import corridor_around, whole_matrix
from strandline.multiple.heaviest_path import heaviest_path
from strandline.multiple.layout import fill, paired_columns, steps_between
from strandline.multiple.methods import align_sequences
from strandline.multiple.profile import merge, profile_of
from strandline.multiple.profile_path import Favoured, Side, best_path
from strandline.multiple.profile_posterior import likeliest_pairs
from strandline.pairwise.scoring import DNA
from tests.multiple.families import all_paths, as_path, family, random_text, share_right, texts, walk

sizes, seeds = st.integers(1, 4), st.integers(0, 10**6)


def random_side(rng, width):
    features, filled = rng.integers(-3, 4, (2, width)), rng.integers(1, 3, width + 1)
    return Side(
        features.astype(float), filled.astype(float), rng.integers(4, 7, width + 1).astype(float), 1.0
    )


def path_score(path, first, second):
    score = 0.0
    for step, run in groupby(walk(path), key=lambda place: place[0]):
        _, rows, columns = zip(*run)
        if step == "B":
            score += sum(first.features[:, i] @ second.features[:, j] for i, j in zip(rows, columns))
            continue
        own, at, other, boundary = (
            (first, rows, second, columns[0]) if step == "F" else (second, columns, first, rows[0])
        )
        filled = own.filled[1:][list(at)]
        score -= (filled[0] + filled[-1]) * other.edge[boundary] + filled.sum() * other.extending
    return score


def pairs_of(path):
    return [(i, j) for step, i, j in walk(path) if step == "B"]


@given(sizes, sizes, seeds)
def test_best_path_beats_every_other(height, width, seed):
    rng = np.random.default_rng(seed)
    first, second = random_side(rng, height), random_side(rng, width)
    steps = best_path(first, second, whole_matrix(height, width), Favoured(np.full(height, -1), 0.0))
    scores = {path: path_score(path, first, second) for path in all_paths(height, width)}
    assert scores[as_path(steps)] == max(scores.values())


@given(sizes, sizes, seeds)
def test_likeliest_pairs_have_the_most_posterior_weight(height, width, seed):
    rng = np.random.default_rng(seed)
    first, second = random_side(rng, height), random_side(rng, width)
    weights = {path: math.exp(path_score(path, first, second) / 2) for path in all_paths(height, width)}
    chances, total = np.zeros((height, width)), sum(weights.values())
    for path, weight in weights.items():
        for pair in pairs_of(path):
            chances[pair] += weight / total
    chances *= np.outer(first.filled[1:], second.filled[1:])
    start = best_path(first, second, whole_matrix(height, width), Favoured(np.full(height, -1), 0.0))
    found = chances[paired_columns(likeliest_pairs(first, second, start, 2.0))].sum()
    assert found == pytest.approx(
        max(sum(chances[pair] for pair in pairs_of(path)) for path in weights), abs=0.1
    )


@given(sizes, sizes, seeds)
def test_heaviest_path_is_the_heaviest_through_its_pin(height, width, seed):
    rng = np.random.default_rng(seed)
    gains, pin = (
        rng.integers(0, 5, (height + 1, width + 1)).astype(float),
        (rng.integers(height), rng.integers(width)),
    )
    corridor = corridor_around(np.array(pin[:1]), np.array(pin[1:]), height, width, 0, 0)
    cells = np.concatenate([row[low : high + 1] for row, low, high in zip(gains, *corridor)])
    totals = {
        path: sum(gains[i + 1, j + 1] for i, j in pairs_of(path))
        for path in all_paths(height, width)
        if pin in pairs_of(path)
    }
    assert totals[as_path(heaviest_path(cells, corridor))] == max(totals.values())


@given(st.lists(texts("ACGTNY", 12, 1), min_size=4, max_size=4, unique=True), st.booleans())
def test_merged_profiles_equal_the_profile_of_the_rows(sequences, free_ends):
    layout = np.array([[letter != "-" for letter in row] for row in align_sequences(sequences, "dna")])
    rows, weights = fill(layout, [DNA.encode(text) for text in sequences], DNA.gap), np.array([1.0, 2, 3, 5])
    halves = [slice(0, 2), slice(2, 4)]
    used = [layout[half].any(axis=0) for half in halves]
    parts = [profile_of(rows[half][:, own], weights[half], DNA, free_ends) for half, own in zip(halves, used)]
    for merged, direct in zip(merge(*parts, steps_between(*used)), profile_of(rows, weights, DNA, free_ends)):
        assert np.array_equal(merged, direct)


def test_pins_lose_no_accuracy_at_seventy_percent_identity(monkeypatch):
    sequences, sites = family(1, 8000, 0.23, 1)
    pinned = share_right(align_sequences(sequences, "dna"), sites)
    monkeypatch.setattr(profile_align, "SMALL_AREA", math.inf)
    assert pinned >= share_right(align_sequences(sequences, "dna"), sites) - 0.002 > 0.7


def test_long_insertions_fragments_and_unknown_runs_stay_in_place():
    sequences, sites = family(3, 12_000, 0.01, 4)
    sequences[0], sites[0] = sequences[0][:5000], sites[0][:5000]
    sequences[1], sites[1] = sequences[1][7000:], sites[1][7000:]
    sequences[2] = sequences[2][:3000] + "N" * 2000 + sequences[2][5000:]
    del sites[3][2000:9000]
    sequences[3] = sequences[3][:2000] + sequences[3][9000:]
    sequences[4] = sequences[4][:6000] + random_text(50_000, 5) + sequences[4][6000:]
    sites[4][6000:6000] = range(-50_000, 0)
    rows = align_sequences(sequences, "dna")
    plain = [0, 1, 3, 4, 5, 6, 7]
    assert share_right([rows[i] for i in plain], [sites[i] for i in plain]) > 0.995
    assert len(rows[0]) < 62_500


def test_ragged_ends_are_not_torn_off():
    genome, rng = random_text(3000, 1), np.random.default_rng(1)
    cuts = zip(rng.integers(0, 700, 30), rng.integers(2300, 3000, 30))
    # Each end letter is a mismatch more often than not.
    sequences = [f"A{genome[start:end]}C" for start, end in cuts]
    assert not any("-" in row.strip("-") for row in align_sequences(sequences, "dna"))


def test_gaps_in_a_repeat_of_close_relatives_go_left():
    left, right = random_text(300, 1) + "G", "T" + random_text(300, 2)
    rows = align_sequences([left + "AC" * copies + right for copies in (6, 5, 3)], "dna")
    assert rows == [left + "--" * (6 - copies) + "AC" * copies + right for copies in (6, 5, 3)]
