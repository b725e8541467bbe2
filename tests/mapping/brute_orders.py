"""Consecutive ones and blocks by trying every permutation."""

from itertools import groupby, permutations

from hypothesis import strategies as st

from strandline.mapping.matrix import BinaryMatrix


def matrix_of(lines):
    return BinaryMatrix.of(
        len(lines[0]), [[i for i, cell in enumerate(line) if cell == "1"] for line in lines]
    )


def count_blocks(rows, order):
    return sum(inside for row in rows for inside, _ in groupby(column in row for column in order))


def is_together(row, order, circular):
    wraps = circular and order[0] in row and order[-1] in row
    return count_blocks([row], order) <= 1 + wraps


def valid_orders(columns, rows, circular=False):
    """On a circle, only the rotations that start with the first column."""
    columns = list(columns)
    orders = (order for order in permutations(columns) if not circular or order[0] == columns[0])
    return {order for order in orders if all(is_together(row, order, circular) for row in rows)}


def fewest_blocks(width, rows):
    return min(count_blocks(rows, order) for order in permutations(range(width)))


@st.composite
def tables(draw, widest=6, tallest=7):
    """A width and rows as sets: arcs of a hidden order, mixed with arbitrary rows."""
    width = draw(st.integers(1, widest))
    hidden = draw(st.permutations(range(width))) * 2
    column = st.integers(0, width - 1)
    arc = st.builds(lambda start, size: set(hidden[start : start + size + 1]), column, column)
    return width, draw(st.lists(arc | st.sets(column), min_size=1, max_size=tallest))
