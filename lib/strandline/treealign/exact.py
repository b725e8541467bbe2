"""Sankoff's recurrence: the optimal tree alignment, in time exponential in the number of leaves.

A cell says how much of each leaf is used. A move adds a column whose letters form one connected part of
the tree, as any other column can be split into such at no cost. With affine gaps a cell has a value for
each combination of gaps that are open on the branches.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.phylogeny.tree import Tree
from strandline.treealign.costs import TooLarge
from strandline.treealign.layout import Layout, Problem
from strandline.treealign.leaves import GAP, Leaves, symbols_of

_MOST_STEPS = 400_000_000  # cells times moves times combinations of open gaps
_MOST_VALUES = 20_000_000
_MOST_MOVES = 2_000
_MOST_TRANSITIONS = 1_000_000
_MOST_COLUMN_WORK = 100_000_000
_DELETING, _INSERTING = 1, 2


@dataclass(frozen=True, eq=False)
class _Move:
    letters: Flags  # [node]
    taken: Ints  # the leaves that advance
    costs: Floats  # by the kinds of symbol that those leaves have next
    following: Ints  # [open gaps]: those open afterwards
    openings: Floats  # [open gaps]


def optimal_layout(problem: Problem, leaves: Leaves) -> Layout:
    sequences = [leaves.sequence(leaf) for leaf in range(problem.tree.leaf_count)]
    shape = tuple(len(sequence) + 1 for sequence in sequences)
    _refuse_above(prod(shape), _MOST_VALUES)
    symbols, kinds = zip(*(np.unique(sequence, return_inverse=True) for sequence in sequences))
    moves = _moves(problem, list(symbols), prod(shape))
    table = _Table(shape, list(kinds), moves)
    path = table.best_path()
    letters = np.array([move.letters for move in path], np.uint8).reshape(len(path), len(problem.tree))
    cells = np.zeros((len(path), len(sequences)), np.uint8)
    for leaf, sequence in enumerate(sequences):
        cells[letters[:, leaf] != GAP, leaf] = sequence
    return problem.label(cells, letters)


def _refuse_above(amount: int, limit: int) -> None:
    if amount > limit:
        raise TooLarge(
            "these sequences are too many or too long for the exact method, which takes about 3 of 250 "
            "letters, 4 of 50 or 5 of 17 with linear gaps, and 3 of 60 or 4 of 10 with affine ones"
        )


def _connected_parts(tree: Tree, usable: list[bool]) -> Iterator[frozenset[int]]:
    """Those that hold a leaf, by their top nodes."""
    under: list[list[frozenset[int]]] = []
    for node, children in enumerate(tree.children):
        choices = [[frozenset[int](), *under[child]] for child in children]
        _refuse_above(prod(map(len, choices)), _MOST_MOVES)
        parts = [frozenset([node]).union(*choice) for choice in product(*choices)]
        under.append(parts if children or usable[node] else [])
        yield from (part for part in under[-1] if min(part) < tree.leaf_count)


def _moves(problem: Problem, symbols: list[Codes], cells: int) -> list[_Move]:
    tree, costs = problem.tree, problem.costs
    parts = list(_connected_parts(tree, [len(kinds) > 0 for kinds in symbols]))
    _refuse_above(cells * len(parts), _MOST_STEPS)
    _refuse_above(prod(len(kinds) + 1 for kinds in symbols) * len(tree) * costs.steps.size, _MOST_COLUMN_WORK)
    letters = np.array([[node in part for node in range(len(tree))] for part in parts], bool)
    following, opened = _gap_transitions(problem, letters.reshape(len(parts), len(tree)), cells)
    linear = Problem(tree, costs.linear(0))
    moves = []
    for index, flags in enumerate(letters):
        taken = np.flatnonzero(flags[: tree.leaf_count])
        columns = np.zeros((prod(len(symbols[leaf]) for leaf in taken), tree.leaf_count), np.uint8)
        columns[:, taken] = list(product(*(symbols[leaf] for leaf in taken)))
        totals = linear.tally(linear.label(columns, np.tile(flags, (len(columns), 1)))).totals
        prices = np.diff(totals).reshape([len(symbols[leaf]) for leaf in taken]).astype(float)
        moves.append(_Move(flags, taken, prices, following[index], opened[index] * float(costs.gap_open)))
        unknown = symbols_of(costs.alphabet).unknown(columns[:, taken[0]])
        if flags.sum() == 1 and unknown.any():  # an unknown cell may stand for nothing, inside any gap
            same = np.arange(following.shape[1])
            moves.append(_Move(flags, taken, np.where(unknown, 0, np.inf), same, 0.0 * same))
    return moves


def _gap_transitions(problem: Problem, letters: Flags, cells: int) -> tuple[Ints, Ints]:
    """As [move, open gaps]: the gaps that are open after it, and how many it opens. At 0 none is open."""
    if not problem.costs.gap_open or not len(letters):
        return np.zeros((len(letters), 1), np.int64), np.zeros((len(letters), 1), np.int64)
    below, above = letters[:, :-1], letters[:, problem.parents[:-1]]
    gaps = (_DELETING * (above & ~below) + _INSERTING * (below & ~above)).astype(np.uint8)
    states = [bytes(gaps.shape[1])]
    numbers, following, opened = {states[0]: 0}, [], []
    for state in states:
        before = np.frombuffer(state, np.uint8)
        after = [row.tobytes() for row in np.where(below | above, gaps, before)]
        for reached in after:
            if reached not in numbers:
                numbers[reached] = len(states)
                states.append(reached)
        _refuse_above(len(states) * len(letters), min(_MOST_STEPS // cells, _MOST_TRANSITIONS))
        _refuse_above(len(states) * cells, _MOST_VALUES)
        following.append([numbers[reached] for reached in after])
        opened.append(((gaps != 0) & (gaps != before)).sum(axis=1))
    return np.array(following).T, np.array(opened).T


class _Table:
    """Filled a level at a time: the cells that have used the same number of letters."""

    def __init__(self, shape: tuple[int, ...], kinds: list[Ints], moves: list[_Move]) -> None:
        self.shape, self.kinds, self.moves = shape, kinds, moves
        self.strides = np.array([prod(shape[leaf + 1 :]) for leaf in range(len(shape))])
        self.values = np.full((prod(shape), len(moves[0].following) if moves else 1), np.inf)
        self.values[0, 0] = 0
        levels = np.zeros(1, np.int32)
        for length in shape:
            levels = np.add.outer(levels, np.arange(length, dtype=np.int32)).ravel()
        for cells in np.split(np.argsort(levels, kind="stable"), np.cumsum(np.bincount(levels))[:-1])[1:]:
            self._fill(cells)

    def best_path(self) -> list[_Move]:
        cell, path = len(self.values) - 1, []
        state = int(self.values[cell].argmin())
        while cell:
            for move in self.moves:
                _, offers = self._offers(np.array([cell]), self._used(np.array([cell])), move)
                fits = (offers == self.values[cell, state]) & (move.following == state)
                if fits.any():
                    cell, state = cell - self.strides[move.taken].sum(), int(fits.argmax())
                    path.append(move)
                    break
        return path[::-1]

    def _fill(self, cells: Ints) -> None:
        used = self._used(cells)
        for move in self.moves:
            reached, offers = self._offers(cells, used, move)
            places = reached[:, None] * self.values.shape[1] + move.following
            np.minimum.at(self.values.ravel(), places.ravel(), offers.ravel())

    def _used(self, cells: Ints) -> Ints:
        return cells // self.strides[:, None] % np.array(self.shape)[:, None]

    def _offers(self, cells: Ints, used: Ints, move: _Move) -> tuple[Ints, Floats]:
        """The cells that the move can lead into, and what it offers them from each set of open gaps."""
        able = (used[move.taken] > 0).all(axis=0)
        columns = move.costs[tuple(self.kinds[leaf][used[leaf, able] - 1] for leaf in move.taken)]
        before = self.values[cells[able] - self.strides[move.taken].sum()]
        return cells[able], before + move.openings + columns[:, None]
