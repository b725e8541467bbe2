"""Why a matrix has no consecutive-ones order: a few rows and columns that already have none."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from strandline.arrays import Ints
from strandline.mapping.matrix import BinaryMatrix
from strandline.mapping.pqtree import PQTree


@dataclass(frozen=True)
class Conflict:
    """These rows on these columns have no valid order, and have one if any row or column is left out."""

    rows: list[int]
    columns: list[int]


def minimal_conflict(matrix: BinaryMatrix, circular: bool = False) -> Conflict | None:
    """A conflict that includes the first row to be refused, or None if every row fits."""
    accepted = PQTree.empty_for(matrix, circular).add_all(matrix, stop=True)
    if accepted.all():
        return None

    def conflicts(part: BinaryMatrix) -> bool:
        return PQTree.of(part, circular) is None

    refused = int(accepted.argmin())
    rows = _nearest_first(matrix.take_rows(np.arange(refused + 1)), refused)
    rows = np.sort(_shrink(rows, lambda kept: conflicts(matrix.take_rows(kept))))
    core = matrix.take_rows(rows)
    # Dropping columns cannot make a row dispensable, so the rows stay minimal.
    columns = np.array([group[0] for group in core.transposed().equal_rows()])
    columns = _shrink(columns, lambda kept: conflicts(core.take_columns(kept)))
    return Conflict(rows.tolist(), columns.tolist())


def _nearest_first(matrix: BinaryMatrix, start: int) -> Ints:
    """The rows that shared columns link to `start`, breadth first. Near rows make small conflicts."""
    by_column = matrix.transposed()
    seen = np.zeros(len(matrix), np.bool_)
    layers = [np.array([start])]
    while len(layers[-1]):
        seen[layers[-1]] = True
        reached = np.unique(by_column.take_rows(np.unique(matrix.take_rows(layers[-1]).ones)).ones)
        layers.append(reached[~seen[reached]])
    return np.concatenate(layers)


def _shrink(items: Ints, still_conflicts: Callable[[Ints], bool]) -> Ints:
    """Drop ever shorter stretches of the items, from the back, until no single one can go."""
    stretch = len(items)
    while stretch > 1:
        stretch = (min(stretch, len(items)) + 1) // 2
        for end in range(len(items), 0, -stretch):
            rest = np.concatenate([items[: max(end - stretch, 0)], items[end:]])
            if still_conflicts(rest):
                items = rest
    return items
