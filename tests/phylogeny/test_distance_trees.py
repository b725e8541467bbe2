import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.phylogeny.distance_trees import neighbor_joining, upgma
from tests.phylogeny.shapes import leaves_below, path_lengths, random_tree

# Setubal and Meidanis, table 6.5.
TAXA = "ABCDEFG"
ADDITIVE = np.array(
    [
        [0, 63, 94, 111, 67, 23, 107],
        [63, 0, 79, 96, 16, 58, 92],
        [94, 79, 0, 47, 83, 89, 43],
        [111, 96, 47, 0, 100, 106, 20],
        [67, 16, 83, 100, 0, 62, 96],
        [23, 58, 89, 106, 62, 0, 102],
        [107, 92, 43, 20, 96, 102, 0],
    ]
)


def spelled(leaves):
    return "".join(TAXA[leaf] for leaf in sorted(leaves))


def test_neighbor_joining_gives_the_textbook_branches():
    tree, found = neighbor_joining(ADDITIVE), {}
    for node in range(tree.root):
        side = leaves_below(tree, node)
        name = spelled(min(side, set(range(7)) - side, key=len))
        found[name] = found.get(name, 0) + tree.lengths[node]
    leaves = {"A": 14, "B": 6, "C": 15, "D": 12, "E": 10, "F": 9, "G": 8}
    assert found == pytest.approx(leaves | {"AF": 25, "BE": 18, "CDG": 40, "DG": 20})


def test_upgma_gives_the_textbook_heights():
    tree = upgma(ADDITIVE)
    clusters = [sorted(leaves_below(tree, node)) for node in range(7, len(tree))]
    heights = {spelled(c): path_lengths(tree)[np.ix_(c, c)].max() / 2 for c in clusters}
    expected = {"BE": 8, "DG": 10, "AF": 11.5, "CDG": 22.5, "ABEF": 31.25, "ABCDEFG": 48.125}
    assert heights == pytest.approx(expected)


@given(st.integers(1, 9), st.integers(0, 10_000))
def test_neighbor_joining_is_exact_on_additive_distances(leaves, seed):
    distances = path_lengths(random_tree(leaves, np.random.default_rng(seed)))
    assert np.allclose(path_lengths(neighbor_joining(distances)), distances)


@pytest.mark.parametrize("method", [neighbor_joining, upgma])
@pytest.mark.parametrize("leaves", [1, 2, 3, 6])
def test_identical_sequences_sit_at_distance_zero(method, leaves):
    tree = method(np.zeros((leaves, leaves)))
    assert (tree.leaf_count, len(tree), tree.lengths.sum()) == (leaves, 2 * leaves - 1, 0)
