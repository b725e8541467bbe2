"""The likelihood of a tree that is being edited. Only what an edit touches is computed again."""

import math
from collections.abc import Iterable

import numpy as np

from strandline.arrays import Floats
from strandline.phylogeny.likelihood_kernels import (
    LONGEST,
    SCALE,
    SHORTEST,
    best_length,
    join,
    site_likelihoods,
)
from strandline.phylogeny.models import CATEGORIES, Model
from strandline.phylogeny.sites import Sites
from strandline.phylogeny.tree import Tree
from strandline.phylogeny.unrooted import Branch, Edit, Move, Unrooted
from strandline.phylogeny.view_store import ViewStore

MEMORY = 800_000_000  # bytes of views; those that do not fit are computed again when needed

_AS_GOOD_AS_ZERO = 4 * SHORTEST
_WIDEST_BLOCK = 160
_LANES = 32  # a block's width is a multiple of this, so that vectorised loops have no tail


class Likelihood:
    """The view (a, b) holds the partial likelihoods at a of all that lies on a's side of branch a-b."""

    def __init__(self, tree: Tree, sites: Sites, model: Model, memory: int = MEMORY) -> None:
        self.sites = sites
        patterns, states = len(sites.weights), len(model.frequencies)
        blocks = max(math.ceil(patterns / _WIDEST_BLOCK), 1)
        width = _LANES * max(math.ceil(patterns / blocks / _LANES), 1)
        padding = (0, blocks * width - patterns)
        self._weights = np.pad(sites.weights, padding).reshape(blocks, width)
        codes = np.pad(sites.codes, ((0, 0), padding), constant_values=sites.alphabet.unknown)
        self._codes = codes.reshape(-1, blocks, width)
        self._letters = np.pad(sites.alphabet.members.T, ((0, 1), (0, 0))).astype(np.float64)
        self._store = ViewStore((blocks, CATEGORIES * states + 1, width), memory)
        self._modes = self._store.blank()
        self._factors, self._sums = np.empty((3, CATEGORIES * states)), np.empty((3, width))
        self._current: set[Branch] = set()  # computed since the last edit on their side, stored or not
        self.restart(tree, model)

    def restart(self, tree: Tree, model: Model) -> None:
        """Go on with another binary tree and model, for the same sites."""
        self.tree = Unrooted.from_tree(Tree(tree.parents, tree.lengths.clip(SHORTEST, LONGEST / 2)))
        self.model = model
        while self._current:
            self._store.recycle(self._current.pop())
        self._modes_of: Branch | None = None
        self._journal: list[Edit] = []

    def log_likelihood(self) -> float:
        return float((self.by_site() * self.sites.weights).sum())

    def by_site(self) -> Floats:
        """Each pattern's log likelihood. Any branch gives it, and the one last fitted gives it fastest."""
        a, b = self._modes_of or (0, next(iter(self.tree.neighbours[0])))
        modes, sums = self._branch_modes(a, b), np.empty_like(self._weights)
        site_likelihoods(modes, self.model.decay.ravel(), self.tree.neighbours[a][b], self._factors, sums)
        logs = np.log(sums / CATEGORIES) - modes[:, -1] * math.log(SCALE)
        return logs.ravel()[: len(self.sites.weights)]

    def fit_lengths(self, branches: Iterable[Branch]) -> None:
        """Give each of the branches in turn its best length."""
        for a, b in branches:
            modes, before = self._branch_modes(a, b), self.tree.neighbours[a][b]
            decay = self.model.decay.ravel()
            length = best_length(modes, self._weights, decay, before, self._factors, self._sums)
            if length != before:
                self._edit(a, b, length)
                self._modes_of = (a, b)

    def shrink(self, branches: Iterable[Branch]) -> None:
        for a, b in branches:
            self._edit(a, b, SHORTEST)

    def move(self, move: Move) -> None:
        for a, b, length in self.tree.edits_for(move):
            self._edit(a, b, length and min(max(length, SHORTEST), LONGEST))

    def keep(self) -> None:
        """Make the edits so far final."""
        self._journal.clear()

    def undo(self) -> None:
        """Take back every edit since the last `keep`."""
        for edit in self._journal[::-1]:
            self._edit(*edit)
        self.keep()

    def length(self, a: int, b: int) -> float:
        length = self.tree.neighbours[a][b]
        return length if length > _AS_GOOD_AS_ZERO else 0.0

    def fitted_tree(self) -> Tree:
        tree = self.tree.to_tree()
        return Tree(tree.parents, np.where(tree.lengths > _AS_GOOD_AS_ZERO, tree.lengths, 0.0))

    def _edit(self, a: int, b: int, length: float | None) -> None:
        self._journal.append((a, b, self.tree.neighbours[a].get(b)))
        self._modes_of = None
        stale = [(a, b), (b, a)] if length is None else []
        stale += [
            (node, onward) for node, other in ((a, b), (b, a)) for onward in self.tree.beyond(node, other)
        ]
        while stale:
            node, seen_from = view = stale.pop()
            if view in self._current:
                self._current.remove(view)
                self._store.recycle(view)
                stale += [(seen_from, onward) for onward in self.tree.beyond(seen_from, node)]
        self.tree.edit(a, b, length)

    def _branch_modes(self, a: int, b: int) -> Floats:
        if self._modes_of != (a, b):
            to_modes = self.model.to_modes
            join(to_modes, self._view(a, b), to_modes, self._view(b, a), self._modes)
            self._modes_of = (a, b)
        return self._modes

    def _view(self, node: int, seen_from: int) -> Floats:
        pending, ready = [(node, seen_from, False)], []
        while pending:
            node, seen_from, has_parts = pending.pop()
            if node < self.tree.leaf_count:
                ready.append(self._leaf_view(node))
            elif (view := self._store.get((node, seen_from))) is not None:
                ready.append(view)
            elif has_parts:
                low, high = (self.tree.neighbours[node][part] for part in self.tree.beyond(node, seen_from))
                view, transitions = self._store.blank(), self.model.transitions
                join(transitions(low), ready.pop(), transitions(high), ready.pop(), view)
                ready.append(self._store.put((node, seen_from), view))
                self._current.add((node, seen_from))
            else:
                pending.append((node, seen_from, True))
                pending += [(part, node, False) for part in self.tree.beyond(node, seen_from)]
        return ready[0]

    def _leaf_view(self, leaf: int) -> Floats:
        if (view := self._store.get((leaf, leaf))) is not None:
            return view
        return self._store.put(
            (leaf, leaf), self._letters.take(self._codes[leaf], axis=1).swapaxes(0, 1).copy()
        )
