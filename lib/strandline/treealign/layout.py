"""An alignment of all the nodes of a tree: how it is labelled, priced and spliced."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Ints, Words
from strandline.phylogeny.tree import Tree
from strandline.treealign.columns import choose_states, tally
from strandline.treealign.costs import Costs
from strandline.treealign.leaves import GAP, symbols_of

_SIGNATURE_KEYS = 4


class Layout(NamedTuple):
    cells: Codes  # [column, leaf]: symbols
    states: Codes  # [column, node]; a leaf's state is one that its symbol allows

    def columns(self, start: int, stop: int) -> "Layout":
        return Layout(self.cells[start:stop], self.states[start:stop])


def concatenate(parts: Sequence[Layout]) -> Layout:
    return Layout(*map(np.concatenate, zip(*parts)))


class Tally(NamedTuple):
    branches: Ints
    totals: Ints  # [cut]: the cost of the columns before it
    signatures: Words


@dataclass(frozen=True, eq=False)
class Problem:
    tree: Tree
    costs: Costs

    def start(self, cells: Codes) -> Layout:
        """The cheapest ancestors for these columns; with affine gaps, the cheapest given the gaps.

        Those are placed first, without regard to letters, so that all columns of an indel agree.
        """
        if not self.costs.gap_open:
            return self.label(cells)
        return self.label(cells, self.label(cells, steps=self._indel_steps).states)

    def label(self, cells: Codes, letters: Codes | None = None, steps: Ints | None = None) -> Layout:
        """The cheapest states; if `letters` is given, ancestors have gaps just where it is zero."""
        symbols = symbols_of(self.costs.alphabet)
        ancestors: Codes | int = symbols.missing
        if letters is not None:
            ancestors = (letters[:, cells.shape[1] :] != GAP) * np.uint8(symbols.any_letter)
        return Layout(cells, self._choose(cells, ancestors, self._steps if steps is None else steps))

    def read_leaves(self, cells: Codes, states: Codes) -> Layout:
        """These very ancestors, with each leaf's cells in the states that are cheapest beside them."""
        return Layout(cells, self._choose(cells, states[:, cells.shape[1] :], self._steps))

    def tally(self, layout: Layout, same_ancestors: bool = False) -> Tally:
        """With `same_ancestors`, signatures count the ancestors' letters as well as the leaves'."""
        cells, states = layout
        counted = np.hstack([cells, states[:, cells.shape[1] :]]) if same_ancestors else cells
        return Tally(*tally(counted, states, self.parents, self.costs.steps, self.costs.gap_open, self._keys))

    def cost(self, layout: Layout) -> int:
        return int(self.tally(layout).totals[-1])

    def splice(self, old: Layout, new: Layout, same_ancestors: bool = False) -> Layout:
        """`old`, with `new` put in between those of their common cuts where it is cheaper."""
        before, after = self.tally(old, same_ancestors), self.tally(new, same_ancestors)
        _, old_cuts, new_cuts = np.intersect1d(before.signatures, after.signatures, return_indices=True)
        order = np.argsort(old_cuts)
        old_cuts, new_cuts = old_cuts[order], new_cuts[order]
        inside = (old_cuts > 0) & (old_cuts < len(old.cells)) & (new_cuts < len(new.cells))
        inside &= new_cuts == np.maximum.accumulate(new_cuts)
        old_cuts = np.concatenate([[0], old_cuts[inside], [len(old.cells)]])
        new_cuts = np.concatenate([[0], new_cuts[inside], [len(new.cells)]])
        gains = np.diff(before.totals[old_cuts]) > np.diff(after.totals[new_cuts])
        if not gains.any():
            return old
        parts, done = [], 0
        for stretch in np.flatnonzero(gains).tolist():
            parts += [old.columns(done, old_cuts[stretch]), new.columns(*new_cuts[stretch : stretch + 2])]
            done = old_cuts[stretch + 1]
        return concatenate([*parts, old.columns(done, len(old.cells))])

    def _choose(self, cells: Codes, ancestors: Codes | int, steps: Ints) -> Codes:
        allowed = np.empty((len(cells), len(self.tree)), np.uint8)
        states = np.empty_like(allowed)
        allowed[:, : cells.shape[1]], allowed[:, cells.shape[1] :] = cells, ancestors
        choose_states(allowed, symbols_of(self.costs.alphabet).masks, self.parents, steps, states)
        return states

    @cached_property
    def parents(self) -> Ints:
        return self.tree.parents.astype(np.int64)

    @cached_property
    def _steps(self) -> Ints:
        return np.tile(self.costs.steps, (len(self.tree), 1, 1))

    @cached_property
    def _indel_steps(self) -> Ints:
        """One for an indel, and a shade more on a shorter branch."""
        is_gap = np.arange(len(self.costs.steps)) == GAP
        shortness = np.argsort(np.argsort(-self.tree.lengths, kind="stable"), kind="stable")
        return (len(self.tree) ** 2 + shortness)[:, None, None] * (is_gap[:, None] != is_gap)

    @cached_property
    def _keys(self) -> Words:
        return np.random.default_rng(0).integers(
            2**64, size=(len(self.tree), _SIGNATURE_KEYS), dtype=np.uint64
        )
