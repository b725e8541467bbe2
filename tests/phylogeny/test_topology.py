import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.phylogeny.rooting import is_split_off, root_at_midpoint, root_on_outgroup
from strandline.phylogeny.topology import build_tree, reroot, resolve, spr_neighbours
from tests.phylogeny.shapes import (
    from_nested,
    leaves_below,
    lineage,
    path_lengths,
    random_tree,
    unrooted_shape,
)

trees = st.builds(
    lambda leaves, seed, most: random_tree(leaves, np.random.default_rng(seed), most_children=most),
    st.integers(2, 8),
    st.integers(0, 10_000),
    st.integers(2, 5),
)


@given(trees, st.data())
def test_rerooting_keeps_every_path_and_the_order_of_nodes(tree, data):
    node = data.draw(st.integers(0, tree.root - 1))
    rooted = reroot(tree, node)
    assert np.allclose(path_lengths(rooted), path_lengths(tree))
    assert is_split_off(rooted, leaves_below(tree, node))
    assert (rooted.parents[:-1] > np.arange(rooted.root)).all()


@given(trees, st.data())
def test_pruning_keeps_the_paths_between_the_remaining_leaves(tree, data):
    kept = data.draw(st.lists(st.integers(0, tree.leaf_count - 1), min_size=1, unique=True))
    pruned, old = build_tree(tree.parents, tree.lengths, kept)
    assert old[: len(kept)] == kept
    assert np.allclose(path_lengths(pruned), path_lengths(tree)[np.ix_(kept, kept)])


@given(trees)
def test_resolving_keeps_every_clade_and_path(tree):
    binary, source = resolve(tree)
    assert {len(children) for children in binary.children} == {0, 2}
    assert all(leaves_below(binary, node) <= leaves_below(tree, old) for node, old in enumerate(source))
    assert unrooted_shape(tree) <= unrooted_shape(binary)
    assert np.allclose(path_lengths(binary), path_lengths(tree))


@given(trees)
def test_the_midpoint_is_half_the_longest_path_from_the_deepest_leaf(tree):
    rooted = root_at_midpoint(tree)
    deepest = max(rooted.lengths[list(lineage(rooted, leaf))].sum() for leaf in range(tree.leaf_count))
    assert deepest == pytest.approx(path_lengths(tree).max() / 2)


@given(trees, st.data())
def test_either_side_of_any_branch_can_be_the_outgroup(tree, data):
    side = leaves_below(tree, data.draw(st.integers(0, tree.root - 1)))
    for outgroup in (side, set(range(tree.leaf_count)) - side):
        rooted = root_on_outgroup(tree, outgroup)
        assert is_split_off(rooted, outgroup)
        assert np.allclose(path_lengths(rooted), path_lengths(tree))


def test_an_outgroup_is_gathered_from_a_polytomy():
    assert is_split_off(root_on_outgroup(from_nested([0, 1, 2, [3, 4], 5]), [1, 5]), [1, 5])


def test_a_scattered_outgroup_roots_where_most_of_it_lies():
    rooted = root_on_outgroup(from_nested([[[0, 1], 2], [3, [4, [5, 6]]]]), [0, 1, 6])
    assert is_split_off(rooted, [0, 1])


@pytest.mark.parametrize("leaves", [4, 5, 8])
def test_neighbourhoods_have_their_known_sizes(leaves):
    tree = random_tree(leaves, np.random.default_rng(leaves))
    assert len({unrooted_shape(moved) for moved in spr_neighbours(tree, 1)}) == 2 * (leaves - 3)
    assert len(list(spr_neighbours(tree, leaves))) == 2 * (leaves - 3) * (2 * leaves - 7)
