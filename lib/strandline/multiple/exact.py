"""The alignment of least sum-of-pairs cost, by dynamic programming with Carrillo-Lipman pruning.

A cell of the lattice holds a prefix length for each sequence. No alignment through it costs less than
its cost so far plus the optimal pairwise costs of what is left. Cells for which that passes a limit
are dropped, and the limit is raised from the pairwise bound until a path gets through.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.errors import TooLittleData
from strandline.multiple.sum_of_pairs import unit_costs
from strandline.pairwise.scoring import Alphabet
from strandline.strings.packed import offsets_of

MOST_SEQUENCES = 10
_MOST_TABLE_CELLS = 50_000_000
_MOST_WORK = 60_000_000  # in moves tried; the two below say how many of those a cell and a level cost
_WORK_OF_CELL = 20
_WORK_OF_LEVEL = 2_000


class TooLarge(TooLittleData):
    """A method refuses its input."""

    def __init__(self, method: str, reason: str) -> None:
        super().__init__(f"The method `{method}` cannot align this: {reason}. Set `align: method` to `auto`.")


class _Cells(NamedTuple):
    """Cells of one level, whose prefix lengths have the same sum."""

    positions: Ints
    promises: Ints  # the least that an alignment through the cell could cost, above the pairwise bound
    moves: Ints  # the move that led here


def exact(sequences: Sequence[Codes], alphabet: Alphabet) -> Flags:
    if len(sequences) > MOST_SEQUENCES:
        raise TooLarge("exact", f"it takes at most {MOST_SEQUENCES} sequences, not {len(sequences)}")
    if sum((len(a) + 1) * (len(b) + 1) for a, b in combinations(sequences, 2)) > _MOST_TABLE_CELLS:
        raise TooLarge("exact", f"the products of all pairs' lengths add up to over {_MOST_TABLE_CELLS:,}")
    lattice = _Lattice(sequences, alphabet)
    slack = 0
    while (levels := lattice.search(slack)) is None:
        slack += 1 + slack // 2
    return lattice.layout(levels)


def _costs_to_go(first: Codes, second: Codes, costs: Ints) -> Ints:
    """The edit distance of each pair of suffixes. A spare last row and column make overshooting too dear."""
    table = np.full((len(first) + 2, len(second) + 2), 1 << 24, np.int32)
    ramp = np.arange(len(second) + 1)
    table[-2, :-1] = ramp[::-1]
    for i in reversed(range(len(first))):
        row = table[i + 1, :-1] + 1
        row[:-1] = np.minimum(row[:-1], table[i + 1, 1:-1] + costs[first[i], second])
        table[i, :-1] = np.minimum.accumulate((row + ramp)[::-1])[::-1] - ramp
    return table


class _Lattice:
    def __init__(self, sequences: Sequence[Codes], alphabet: Alphabet) -> None:
        self._costs = unit_costs(alphabet)
        self._lengths = np.array([len(sequence) for sequence in sequences])
        self._letters = np.zeros((len(sequences), self._lengths.max() + 1), np.uint8)
        for row, sequence in zip(self._letters, sequences):
            row[: len(sequence)] = sequence
        self._moves = np.array(list(product((0, 1), repeat=len(sequences)))[1:], np.int32)
        self._firsts, self._seconds = np.triu_indices(len(sequences), 1)
        tables = [_costs_to_go(first, second, self._costs) for first, second in combinations(sequences, 2)]
        self._to_go = np.concatenate([table.ravel() for table in tables])
        self._starts = offsets_of([table.size for table in tables])[:-1]
        self._strides = self._lengths[self._seconds] + 2
        # For each move, which of three steps (the first, the second or both advance) each pair takes.
        first, second = self._moves[:, self._firsts], self._moves[:, self._seconds]
        self._takes = np.hstack((first > second, second > first, first & second)).T.astype(np.float32)
        self._work = 0

    def search(self, slack: int) -> dict[int, _Cells] | None:
        """The cells on paths that cost at most `slack` above the pairwise bound; None if none is whole."""
        zero = np.zeros(1, np.int32)
        arrivals = defaultdict(list, {0: [_Cells(np.zeros((1, len(self._lengths)), np.int32), zero, zero)]})
        levels: dict[int, _Cells] = {}
        while arrivals:
            level = min(arrivals)
            levels[level] = _cheapest(_Cells(*map(np.concatenate, zip(*arrivals.pop(level)))))
            reached = self._advance(levels[level], slack)
            next_levels = reached.positions.sum(axis=1)
            for next_level in np.flatnonzero(np.bincount(next_levels)).tolist():
                chosen = next_levels == next_level
                arrivals[next_level].append(_Cells(*(field[chosen] for field in reached)))
        return levels if self._lengths.sum() in levels else None

    def layout(self, levels: dict[int, _Cells]) -> Flags:
        position, columns = self._lengths, []
        while position.any():
            cells = levels[position.sum()]
            columns.append(self._moves[cells.moves[(cells.positions == position).all(axis=1).argmax()]])
            position = position - columns[-1]
        return np.array(columns[::-1], bool).reshape(-1, len(position)).T

    def _advance(self, cells: _Cells, slack: int) -> _Cells:
        self._spend(_WORK_OF_LEVEL + len(cells.moves) * len(self._moves))
        rows, columns = cells.positions[:, self._firsts], cells.positions[:, self._seconds]
        here = self._starts + rows * self._strides + columns
        pair_costs = self._costs[self._letters[self._firsts, rows], self._letters[self._seconds, columns]]
        steps = ((1, self._strides), (1, 1), (pair_costs, self._strides + 1))
        regrets = np.hstack([cost + self._to_go[here + step] - self._to_go[here] for cost, step in steps])
        # Capped, the regrets are small whole numbers, which a product in floats sums exactly.
        promises = np.minimum(regrets, slack + 1).astype(np.float32) @ self._takes + cells.promises[:, None]
        origins, moves = np.nonzero(promises <= slack)
        self._spend(_WORK_OF_CELL * len(moves))
        return _Cells(
            cells.positions[origins] + self._moves[moves], promises[origins, moves].astype(np.int32), moves
        )

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise TooLarge("exact", "the sequences are too many or too far apart for its search to end soon")


def _cheapest(cells: _Cells) -> _Cells:
    """One entry for each position."""
    order = np.lexsort((cells.promises, *cells.positions.T))
    positions = cells.positions[order]
    kept = order[np.append(True, (positions[1:] != positions[:-1]).any(axis=1))]
    return _Cells(*(field[kept] for field in cells))
