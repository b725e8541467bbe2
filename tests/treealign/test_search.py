import numpy as np
import pytest

from strandline.phylogeny.tree import Tree
from strandline.treealign.leaves import leaves_of
from strandline.treealign.search import search_tree
from strandline.treealign.solve import align_tree
from tests.phylogeny.shapes import all_trees, from_nested, random_tree, unrooted_shape
from tests.treealign.plain import AFFINE, UNIT, evolved, padded


@pytest.mark.parametrize("start", all_trees(4))
def test_the_textbook_example_with_no_tree_given(start):
    tree, leaves = search_tree(start, padded(["AA", "CA", "AT", "GC"]), UNIT, effort=1, seed=1)
    assert align_tree(tree, leaves, UNIT).cost == 4


@pytest.mark.parametrize("costs", [UNIT, AFFINE])
def test_a_planted_tree_is_found_from_a_wrong_one_on_any_threads(costs):
    rng = np.random.default_rng(1)
    planted, start = random_tree(6, rng), random_tree(6, rng, most_children=3)
    leaves = leaves_of(evolved(planted, 100, rng, changes=4, indels=1, longest=3)[:6], [], "dna", "gaps")
    (tree, aligned), (again, same) = (search_tree(start, leaves, costs, 0, 1, threads) for threads in (1, 2))
    assert unrooted_shape(tree) == unrooted_shape(planted) != unrooted_shape(start)
    assert np.array_equal(tree.parents, again.parents) and np.array_equal(aligned.cells, same.cells)


@pytest.mark.parametrize(
    "start", [Tree(np.array([-1]), np.zeros(1)), from_nested([0, 1]), from_nested([0, 1, 2])]
)
def test_up_to_three_leaves_have_one_shape(start):
    tree, leaves = search_tree(start, padded(["ACGT", "AGT", "ACT"][: start.leaf_count]), UNIT, 1, 1)
    assert align_tree(tree, leaves, UNIT).cost == start.leaf_count - 1
