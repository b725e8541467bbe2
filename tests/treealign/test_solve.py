import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from strandline.phylogeny.tree import Tree
from strandline.treealign.alignment import finished
from strandline.treealign.costs import TooLarge, costs_for
from strandline.treealign.distances import Distances
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import leaves_of
from strandline.treealign.proof import prove
from strandline.treealign.solve import align_tree
from tests.phylogeny.shapes import from_nested, random_tree
from tests.treealign import plain
from tests.treealign.plain import AFFINE, UNIT, evolved, padded, problems, rows_of

METHODS = ["direct", "lifted", "exact"]
TEXT = costs_for("text", {"gap_open": 0})


def letters_of(aligned):
    return [row.replace("-", "") for row in rows_of(aligned)]


@settings(max_examples=60)
@given(problems())
def test_the_bound_is_below_the_optimum_and_every_method_above_it(problem):
    tree, sequences, costs = problem
    results = {method: align_tree(tree, padded(sequences), costs, method, effort=2) for method in METHODS}
    for aligned in results.values():
        assert letters_of(aligned)[: len(sequences)] == sequences
        assert aligned.cost == plain.written_cost(aligned, costs) == aligned.edge_costs.sum()
        assert aligned.cost >= results["exact"].cost
    proof = prove(results["direct"], costs, [str(node) for node in range(len(tree))], any_topology=True)
    assert max(proof.lower_bound, proof.topology_bound) <= results["exact"].cost


@settings(max_examples=25)
@given(problems(length=2, letters="AAGN"))
def test_exact_is_the_best_of_all_short_ancestors(problem):
    tree, sequences, costs = problem
    aligned = align_tree(tree, padded(sequences), costs, "exact")
    assert aligned.cost == plain.optimum(tree, sequences, costs, "AG", longest=4)


@settings(max_examples=25)
@given(problems(leaves=(2, 4), letters="ACGT"))
def test_lifted_is_the_best_lifting_and_within_twice_the_optimum(problem):
    tree, sequences, costs = problem
    costs = costs.metric()
    lifted, exact = (align_tree(tree, padded(sequences), costs, method) for method in ("lifted", "exact"))
    liftings = []
    for chosen in itertools.product(*tree.children[len(sequences) :]):
        labels = list(sequences)
        for child in chosen:
            labels.append(labels[child])
        liftings.append(sum(plain.distance(a, labels[up], costs) for a, up in zip(labels, tree.parents[:-1])))
    assert lifted.cost == costs.value(min(liftings)) <= 2 * exact.cost
    assert set(letters_of(lifted)) <= set(sequences)


@pytest.mark.parametrize("method", METHODS)
def test_the_textbook_tree_alignment(method):
    leaves = padded(["LCD", "LVCR", "VC", "LC"], "text")
    assert align_tree(from_nested([[0, 1], [2, 3]]), leaves, TEXT, method).cost == 4


@pytest.mark.parametrize("method", METHODS)
def test_a_star_gives_a_steiner_string(method):
    aligned = align_tree(from_nested([0, 1, 2]), padded(["CGCG", "ACGC", "GCGA"]), UNIT, method)
    assert aligned.cost == 4
    assert letters_of(aligned)[-1] in {"ACGC", "CGC", "CGCG", "GCG", "GCGA", "GCGC"}


@pytest.mark.parametrize("costs", [UNIT, AFFINE])
def test_a_wide_star_finds_its_planted_centre(costs):
    star = from_nested(list(range(9)))
    rows = evolved(star, 120, np.random.default_rng(1), changes=4, indels=2, longest=3)
    sequences = [row.replace("-", "") for row in rows]
    width = max(map(len, sequences))
    leaves = leaves_of([sequence.ljust(width, "-") for sequence in sequences[:9]], [], "dna", "gaps")
    assert letters_of(align_tree(star, leaves, costs))[-1] == sequences[-1]


@pytest.mark.parametrize("costs", [UNIT, AFFINE])
def test_unaligned_leaves_cost_no_more_than_their_true_history(costs):
    rng = np.random.default_rng(2)
    tree = random_tree(8, rng)
    rows = evolved(tree, 300, rng, changes=8, indels=1, longest=4)
    sequences = [row.replace("-", "") for row in rows[:8]]
    width = max(map(len, sequences))
    aligned = align_tree(tree, leaves_of([s.ljust(width, "-") for s in sequences], [], "dna", "gaps"), costs)
    truth = align_tree(tree, leaves_of(rows[:8], [], "dna", "gaps"), costs, effort=0)
    assert aligned.cost <= truth.cost + 1
    assert all(
        abs(len(found) - len(true.replace("-", ""))) <= 8 for found, true in zip(letters_of(aligned), rows)
    )


@pytest.mark.parametrize("costs", [UNIT, AFFINE])
def test_threads_change_nothing_and_effort_never_harms(costs):
    rng = np.random.default_rng(3)
    tree = random_tree(4, rng)
    leaves = leaves_of(evolved(tree, 4200, rng, changes=200, indels=60)[:4], [], "dna", "gaps")
    one, three = (align_tree(tree, leaves, costs, effort=2, threads=threads) for threads in (1, 3))
    assert rows_of(one) == rows_of(three)
    assert one.cost <= align_tree(tree, leaves, costs, effort=0).cost


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("costs", [UNIT, AFFINE])
def test_what_is_unknown_costs_nothing_and_stays_as_it_was(method, costs):
    rows = ["ACGTACGTAC", "--GTNN-TRC", "ACG---GTA-"]
    aligned = align_tree(
        from_nested([[0, 1], 2]), leaves_of(rows, [(2, 3, 6)], "dna", "unknown"), costs, method
    )
    assert aligned.cost == 0
    assert letters_of(aligned) == ["ACGTACGTAC", "GTNNTRC", "ACGGTA", "ACGTACGTAC", "ACGTACGTAC"]


def test_ragged_ends_can_be_gaps():
    leaves = leaves_of(["ACGTACGT", "ACGTACGT", "--GTACG-"], [], "dna", "gaps")
    assert align_tree(from_nested([[0, 1], 2]), leaves, AFFINE).cost == (2 + 2) + (2 + 1)


def test_ancestors_are_unknown_only_where_every_leaf_is():
    aligned = align_tree(from_nested([0, 1]), leaves_of(["ACNNNT", "ACGNNT"], [], "dna", "gaps"), AFFINE)
    assert rows_of(aligned)[-1] == "ACGNNT"


def test_a_block_that_most_leaves_lack_is_only_in_the_ancestors_between_the_others():
    block = "ACGT" * 300
    rows = [
        f"GATTACA{middle}{'CATTAG' * 700}" for middle in (block, "T" + block[1:], *["-" * len(block)] * 3)
    ]
    leaves = leaves_of(rows, [(leaf, 7, 1207) for leaf in (2, 3, 4)], "dna", "gaps")
    aligned = align_tree(from_nested([[[0, 1], 2], [3, 4]]), leaves, AFFINE)
    assert aligned.cost == 1
    assert sorted(map(len, letters_of(aligned)[5:])) == [4207, 4207, 4207, 5407]
    assert np.array_equal(aligned.unknown, aligned.rows == ord("-"))


def test_partial_genomes_do_not_take_a_block_from_the_ancestors():
    left, block, right = "GATTACAGGC" * 2, "ACGT" * 300, "CATTAGTTCA" * 2
    rows = [left + block + right, left + "-" * 1220, *[left + "-" * 1200 + right] * 3]
    leaves = leaves_of(rows, [(leaf, 20, 1220) for leaf in (2, 3, 4)], "dna", "unknown")
    aligned = align_tree(from_nested([[[0, 1], 2], [3, 4]]), leaves, AFFINE)
    assert letters_of(aligned)[-1] == rows[0]


def test_an_unknown_cell_costs_nothing_whatever_state_the_search_left_in_it():
    leaves = leaves_of(["ANC", "A-C"], [], "dna", "gaps")
    states = np.array([[1, 1, 1], [3, 0, 0], [2, 2, 2]], np.uint8)
    assert finished(Problem(from_nested([0, 1]), AFFINE), Layout(leaves.cells, states)).cost == 0


def test_the_work_of_a_distance_counts_the_cells_that_unknown_runs_leave_open():
    rows = ["ACGT" * 500, "ACGT" * 100 + "N" * 1200 + "ACGT" * 100]
    assert Distances(leaves_of(rows, [], "dna", "gaps"), UNIT).work(0, 1, limit=1) > 1200**2


def test_a_long_indel_is_one_gap_on_one_branch():
    rng = np.random.default_rng(4)
    left, middle, right = ("".join(rng.choice(list("ACGT"), size)) for size in (200, 3000, 200))
    rows = [left + middle + right] * 2 + [left + "-" * 3000 + right] * 3
    aligned = align_tree(from_nested([[[0, 1], 2], [3, 4]]), leaves_of(rows, [], "dna", "gaps"), AFFINE)
    assert sorted(aligned.edge_costs)[-2:] == [0, 3002]


@pytest.mark.parametrize("long_branch", [0, 1])
@pytest.mark.parametrize("costs", [UNIT, AFFINE])
def test_a_tie_puts_the_changes_on_the_longer_branch(long_branch, costs):
    rows = ["ACGTTGCAAGGCTCAT", "ACATTGCA--GCTCAT"]
    tree = Tree(np.array([2, 2, -1]), np.array([0.01, 0.01, 0]) + 0.3 * (np.arange(3) == long_branch))
    aligned = align_tree(tree, leaves_of(rows, [], "dna", "gaps"), costs)
    assert letters_of(aligned)[-1] == rows[1 - long_branch].replace("-", "")


def test_proteins_follow_their_matrix():
    costs = costs_for("protein", {"substitution": "blosum62", "gap_open": 11, "gap_extend": 3})
    leaves = padded(["MKWVLE", "MKWILDE", "MRWVE"], "protein")
    direct, exact = (
        align_tree(from_nested([0, 1, 2]), leaves, costs, method) for method in ("direct", "exact")
    )
    assert direct.cost == exact.cost == 3 + 1 + 2 * 14
    assert letters_of(direct)[-1] == "MKWVLE"


@pytest.mark.parametrize(
    ("method", "count", "length"), [("exact", 4, 500), ("exact", 23, 1), ("exact", 6, 12), ("lifted", 301, 5)]
)
def test_large_inputs_are_refused(method, count, length):
    leaves = leaves_of(["A" * length] * count, [], "dna", "gaps")
    with pytest.raises(TooLarge, match=method):
        align_tree(random_tree(count, np.random.default_rng(0)), leaves, AFFINE, method)
