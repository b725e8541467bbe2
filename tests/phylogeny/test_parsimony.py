import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.pairwise.scoring import DNA, TEXT
from strandline.phylogeny.inference import infer_tree
from strandline.phylogeny.parsimony import Parsimony, branch_changes
from strandline.phylogeny.sites import indel_characters, site_patterns
from strandline.phylogeny.topology import resolve
from strandline.phylogeny.unrooted import Move, Unrooted
from tests.phylogeny.shapes import all_trees, encoded, from_nested, random_tree, unrooted_shape

UNIT = 1 - np.eye(4, dtype=int)
WEIGHTED = np.array([[0, 3, 1, 3], [3, 0, 3, 1], [1, 3, 0, 3], [3, 1, 3, 0]])


def alignments(leaves, letters="ACGTACGTRN-", most=6):
    column = st.text(letters, min_size=leaves, max_size=leaves)
    return st.lists(column, min_size=1, max_size=most).map(lambda c: ["".join(row) for row in zip(*c)])


def cheapest_labelling(tree, rows, costs):
    """Tries every letter at every inner node."""
    labels = np.array(list(itertools.product(range(4), repeat=len(tree) - tree.leaf_count))).T
    above = [labels[parent - tree.leaf_count] for parent in tree.parents[:-1]]
    inner = sum(costs[own, up] for own, up in zip(labels, above[tree.leaf_count :]))
    total = 0
    for column in zip(*rows):
        meanings = DNA.members[DNA.encode("".join(column).replace("-", "N"))]
        total += np.min(inner + sum(costs[allowed].min(axis=0)[up] for allowed, up in zip(meanings, above)))
    return total


def test_the_textbook_example_costs_five():
    # Bielefeld notes, example 12.3, with Z for its gap, which is a state there.
    tree, rows = from_nested([[0, 1], [2, 3]]), encoded(["LZCD", "LVCR", "ZVCZ", "LZCZ"], TEXT)
    costs = [branch_changes(tree, site_patterns(rows[:, [column]], TEXT)).sum() for column in range(4)]
    assert costs == [1, 2, 0, 2]


@given(alignments(5), st.integers(0, 1000))
def test_fitch_counts_the_fewest_changes(rows, seed):
    tree = random_tree(5, np.random.default_rng(seed))
    assert branch_changes(tree, site_patterns(encoded(rows), DNA)).sum() == cheapest_labelling(
        tree, rows, UNIT
    )


@pytest.mark.parametrize(("costs", "scale"), [(UNIT, 1), (WEIGHTED, 5040 // 3)])
@settings(max_examples=8)
@given(rows=alignments(6, "ACGTACGTRN"), seed=st.integers(0, 1000))
def test_every_move_is_priced_at_the_change_in_cost(costs, scale, rows, seed):
    tree = random_tree(6, np.random.default_rng(seed))
    parsimony = Parsimony(np.tile(encoded(rows), 9), DNA, costs)  # more sites than one cell holds
    before = cheapest_labelling(tree, rows, costs)
    assert parsimony.cost(Unrooted.from_tree(tree)) == 9 * scale * before
    parsimony.look_at(Unrooted.from_tree(tree))
    shapes = set()
    for subtree, joint in Unrooted.from_tree(tree).subtrees():
        for near, far, _, gained, lost in parsimony.moves(subtree, joint, 9).tolist():
            moved = Unrooted.from_tree(tree)
            for edit in moved.edits_for(Move(subtree, joint, near, far)):
                moved.edit(*edit)
            assert lost - gained == 9 * scale * (cheapest_labelling(moved.to_tree(), rows, costs) - before)
            shapes.add(unrooted_shape(moved.to_tree()))
    assert len(shapes) == 2 * (6 - 3) * (2 * 6 - 7)


@pytest.mark.parametrize("costs", [UNIT, WEIGHTED])
@settings(max_examples=8)
@given(rows=alignments(6, "ACGT", most=8))
def test_the_search_finds_the_cheapest_of_all_trees(costs, rows):
    found = resolve(infer_tree(encoded(rows), DNA, "parsimony", 1, costs).tree)[0]
    assert cheapest_labelling(found, rows, costs) == min(
        cheapest_labelling(t, rows, costs) for t in all_trees(6)
    )


def test_weights_can_overrule_a_majority_of_transitions():
    rows = encoded(["AAAAA", "AAACC", "GGGAA", "GGGCC"])
    assert {2, 3} in unrooted_shape(infer_tree(rows, DNA, "parsimony", 1, UNIT).tree)
    assert {1, 3} in unrooted_shape(infer_tree(rows, DNA, "parsimony", 1, WEIGHTED).tree)


def test_only_shared_inner_gaps_are_characters():
    rows = encoded(["AC--ACG-T", "AC--ACGTT", "ACGTACGTT", "A-----GTT", "--NNACGTT", "--GTACGTT"])
    assert indel_characters(rows, DNA).T.tolist() == [[1, 1, 0, DNA.unknown, DNA.unknown, 0]]
