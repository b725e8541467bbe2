import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.treealign.layout import Problem
from strandline.treealign.solve import align_tree
from strandline.treealign.sweep import sweep
from strandline.treealign.tours import prices_of, random_tour
from tests.phylogeny.shapes import from_nested
from tests.treealign.plain import COSTS, padded, problems


def swept(problem, layout, tour, program):
    cells, letters = sweep(*layout, tour.graph, prices_of(problem.costs), program, 1)
    return problem.label(cells, letters if problem.costs.gap_open else None)


@settings(max_examples=120)
@given(st.lists(st.text("ACGT", max_size=11), min_size=2, max_size=3), st.sampled_from(COSTS))
def test_a_median_in_a_wide_tube_is_exact(sequences, costs):
    problem, leaves = Problem(from_nested(list(range(len(sequences)))), costs), padded(sequences)
    tour = random_tour(problem.tree, np.random.default_rng(0))
    median = swept(problem, problem.start(leaves.cells), tour, tour.medians(33, 33, 0))
    assert costs.value(problem.cost(median)) == align_tree(problem.tree, leaves, costs, "exact").cost


@settings(max_examples=100)
@given(problems(leaves=(2, 9), length=30, letters="ACGTR"), st.integers(0, 99))
def test_no_step_without_noise_raises_the_cost_or_alters_a_leaf(drawn, seed):
    tree, sequences, costs = drawn
    problem, leaves = Problem(tree, costs.metric()), padded(sequences)
    tour, layout = random_tour(tree, np.random.default_rng(seed)), problem.start(leaves.cells)
    for program in (tour.branches(9, 0), tour.medians(1, 2, 0), tour.branches(2, 0), tour.walk):
        before, layout = layout, swept(problem, layout, tour, program)
        assert problem.cost(layout) <= problem.cost(before)
    for leaf, row in enumerate(layout.cells.T):
        assert np.array_equal(row[row != 0], leaves.sequence(leaf))


@given(problems(leaves=(2, 6), length=40, letters="ACGTN"))
def test_a_splice_is_no_dearer_than_either_alignment(drawn):
    tree, sequences, costs = drawn
    problem, rng = Problem(tree, costs), np.random.default_rng(0)
    tour = random_tour(tree, rng)
    start = swept(problem, problem.start(padded(sequences).cells), tour, tour.branches(40, 0))
    old, new = (swept(problem, start, tour, tour.branches(3, noise)) for noise in (300, 400))
    assert problem.cost(problem.splice(old, new)) <= min(problem.cost(old), problem.cost(new))
