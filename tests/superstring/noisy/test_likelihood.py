from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.superstring.noisy.guides import BETWEEN, MARGIN, fill_guides
from strandline.superstring.noisy.likelihood import DELETE, INSERT, Chances, edit_gains
from tests.overlap.noisy.simulation import random_dna, with_errors

MATCH, MISMATCH, INSERTED, SKIP = 3.4, 0.07, 0.04, 0.06


def guided(template, read):
    bases = np.pad(read, MARGIN, constant_values=4)
    guides = np.full((1, len(template) + 1), BETWEEN, np.int32)
    guides[0, [0, -1]] = MARGIN, MARGIN + len(read)
    fill_guides(template, bases, guides)
    return bases, guides


def likelihood(template, read):
    """Summed over every global alignment."""
    row = [INSERTED**done for done in range(len(read) + 1)]
    for base in template:
        above, row = row, [row[0] * SKIP]
        for at, letter in enumerate(read):
            emitted = MATCH if letter == base else MISMATCH
            row.append(above[at] * emitted + above[at + 1] * SKIP + row[-1] * INSERTED)
    return row[-1]


def edited(template, column, edit):
    middle = [] if edit == DELETE else [edit] if edit < INSERT else [edit - INSERT, template[column]]
    return [*template[:column], *middle, *template[column + 1 :]]


@pytest.mark.parametrize("seed", range(6))
def test_gains_are_those_of_aligning_each_edited_template(seed):
    random = np.random.default_rng(seed)
    template = random_dna(random, 50)
    read = np.concatenate([template[:20], with_errors(random, template[20:30], 0.3), template[30:]])
    bases, guides = guided(template, read)
    chances = Chances(bases, *(np.full(len(bases), value) for value in (MATCH, MISMATCH, INSERTED, SKIP)))
    gains = edit_gains(template, guides, chances, np.ones(len(template), np.bool_), reach=7)
    as_is = likelihood(template.tolist(), read.tolist())
    for column in range(20, 30):
        for edit in range(DELETE + 1):
            odds = likelihood(edited(template.tolist(), column, edit), read.tolist()) / as_is
            assert gains[column, edit] == pytest.approx(np.log((1 + 1000 * odds) / (1000 + odds)), abs=0.01)


def distance(first, second):
    row = list(range(len(second) + 1))
    for base in first:
        above, row = row, [row[0] + 1]
        for at, letter in enumerate(second):
            row.append(min(above[at] + (letter != base), above[at + 1] + 1, row[-1] + 1))
    return row[-1]


@given(st.integers(0, 10_000))
def test_a_guide_is_an_alignment_of_fewest_edits(seed):
    random = np.random.default_rng(seed)
    template = random_dna(random, 60)
    read = with_errors(random, template, 0.15)
    bases, (guide,) = guided(template, read)
    pieces = [bases[start:end].tolist() for start, end in pairwise(guide)]
    cost = sum(distance([base], piece) for base, piece in zip(template.tolist(), pieces))
    assert cost == distance(template.tolist(), read.tolist())
