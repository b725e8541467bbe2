import random
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.mapping.conflict import minimal_conflict
from strandline.mapping.matrix import BinaryMatrix
from strandline.mapping.pqtree import PQTree
from tests.mapping.brute_orders import is_together, matrix_of, tables, valid_orders


def neighbours(order, circular):
    pairs = pairwise(order + order[:1] if circular else order)
    return {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}


@given(tables(), st.booleans())
def test_holds_exactly_the_orders_of_the_accepted_rows(table, circular):
    width, rows = table
    tree, expected = PQTree(width, circular), valid_orders(range(width), [], circular)
    for row in rows:
        narrowed = {order for order in expected if is_together(row, order, circular)}
        assert tree.add(row) == bool(narrowed)
        expected = narrowed or expected
        shape = tree.shape()
        assert sorted(map(tuple, shape.orders())) == sorted(expected)
        assert shape.count_orders() == len(expected)
        assert tuple(shape.frontier()) in expected
        forced = set.intersection(*(neighbours(order, circular) for order in expected))
        assert shape.forced_adjacencies() == sorted(forced)


@pytest.mark.parametrize("circular", [False, True])
def test_planted_intervals_fit_and_accepted_noise_holds(circular):
    rng = random.Random(1)
    for _ in range(150):
        hidden = rng.sample(range(40), 40) * (1 + circular)
        starts = [rng.randrange(40) for _ in range(rng.randrange(40))]
        rows = [set(hidden[start : start + rng.randint(2, 15)]) for start in starts]
        tree = PQTree.of(BinaryMatrix.of(40, rows), circular)
        assert (
            tree.shape().count_orders()
            == PQTree.of(BinaryMatrix.of(40, rows[::-1]), circular).shape().count_orders()
        )
        noise = [set(rng.sample(range(40), rng.randint(2, 3))) for _ in range(30)]
        rows += [row for row in noise if tree.add(row)]
        for order in islice(tree.shape().orders(), 3):
            assert sorted(order) == list(range(40))
            assert all(is_together(row, order, circular) for row in rows)


@pytest.mark.parametrize(
    ("lines", "count", "one_order"),
    [
        (
            "110110101 011111111 010110101 001000010 001001000 000100100 010000100 000110001",
            16,
            [1, 2, 7, 4, 5, 9, 6, 3, 8],
        ),
        ("01000011 01001010 10010011", 24, [1, 4, 8, 7, 2, 5, 3, 6]),
        (
            "0100000000 1101011111 1000000100 0100010010 0001011010 "
            "0101011010 1001101101 1010100000 0101011010 0100000010",
            4,
            [2, 9, 6, 4, 7, 10, 8, 1, 5, 3],
        ),
        ("11111100000 11100011000", 3456, [9, 10, 11, 4, 5, 6, 1, 2, 3, 7, 8]),
    ],
)
def test_textbook_matrices(lines, count, one_order):
    shape = PQTree.of(matrix_of(lines.split())).shape()
    assert shape.count_orders() == count
    assert [column - 1 for column in one_order] in shape.orders()


def test_textbook_matrix_without_the_property():
    assert PQTree.of(matrix_of(["11100", "01110", "10011", "11110"])) is None


def test_text_form():
    matrix = matrix_of(["110000", "011000", "000110"])
    names = ["a", "b", "c", "d 1", "e", "f"]
    assert PQTree.of(matrix).shape().text(names) == "([a b c] ('d 1' e) f)"
    assert PQTree.of(matrix, circular=True).shape().text(names) == "circle (f [a b c] ('d 1' e))"


def test_depth_beyond_the_recursion_limit():
    width = 1500
    shape = PQTree.of(BinaryMatrix.of_dense(np.tri(width, dtype=bool))).shape()
    assert shape.count_orders() == 2 ** (width - 1)
    assert next(shape.orders()) == list(range(width))
    assert shape.text(["x"] * width).startswith("(" * (width - 1))


def test_unknown_column_is_an_error():
    with pytest.raises(IndexError):
        PQTree(3).add([1, 3])


@given(tables(), st.booleans())
def test_conflict_is_real_and_minimal(table, circular):
    width, rows = table
    conflict = minimal_conflict(BinaryMatrix.of(width, rows), circular)
    assert (conflict is None) == bool(valid_orders(range(width), rows, circular))
    if conflict:
        core = [rows[row] for row in conflict.rows]
        assert not valid_orders(conflict.columns, core, circular)
        for row in range(len(core)):
            assert valid_orders(conflict.columns, core[:row] + core[row + 1 :], circular)
        for column in conflict.columns:
            assert valid_orders(set(conflict.columns) - {column}, core, circular)


def test_conflict_of_a_long_cycle_is_the_whole_cycle():
    matrix = BinaryMatrix.of(30, [[column, (column + 1) % 30] for column in range(30)])
    assert minimal_conflict(matrix).rows == list(range(30))
    assert minimal_conflict(matrix, circular=True) is None
