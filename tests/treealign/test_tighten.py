import numpy as np
from hypothesis import given

from strandline.treealign.layout import Problem
from strandline.treealign.leaves import symbols_of
from strandline.treealign.tighten import tighten
from tests.treealign import plain


def spelled(problem, matrix):
    written = symbols_of(problem.costs.alphabet).written
    return [written[row[row != 0]].tobytes().decode() for row in matrix.T]


@given(plain.problems(leaves=(2, 6), length=14, letters="ACGTN"))
def test_every_branch_comes_to_cost_the_distance_of_its_unchanged_sequences(drawn):
    tree, sequences, costs = drawn
    problem, cells = Problem(tree, costs), plain.padded(sequences).cells
    loose = problem.label(cells, np.random.default_rng(0).integers(2, size=(len(cells), len(tree))))
    tight, nodes = tighten(problem, loose, threads=1), spelled(problem, loose.states)
    assert (spelled(problem, tight.states), spelled(problem, tight.cells)) == (nodes, sequences)
    distances = [plain.distance(node, nodes[parent], costs) for node, parent in zip(nodes, tree.parents[:-1])]
    assert problem.tally(tight).branches[:-1].tolist() == distances
