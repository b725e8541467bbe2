"""What two or three leaves must cost on any tree that joins them, in units of `Costs`.

All of it is under `Costs.metric()`, since a path of several branches may take the cheapest detour.
"""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, log

import numpy as np

from strandline.arrays import Codes, Ints, Words
from strandline.phylogeny.history import runs
from strandline.phylogeny.tree import Tree
from strandline.treealign.costs import Costs
from strandline.treealign.lanes import LANES
from strandline.treealign.layout import Problem
from strandline.treealign.leaves import GAP, Leaves, symbols_of
from strandline.treealign.pair_cost import OVER_LIMIT, Strand, pair_cost
from strandline.treealign.sweep import sweep
from strandline.treealign.tours import prices_of, random_tour

_NEAR = 64
_ROW_OVERHEAD = 64  # cells


@dataclass(frozen=True, eq=False)
class Distances:
    leaves: Leaves
    costs: Costs

    def exact(self, a: int, b: int, limit: int) -> int:
        """The distance of two leaves, given a limit that it cannot pass."""
        first, second = self._strand(a), self._strand(b)
        band = np.zeros((first.length + 1, 2), np.int64)
        band[:, 1] = second.length
        return int(pair_cost(first, second, self._table, band, self.costs.gap_extend, limit))

    def near(self, a: int, b: int, limit: int) -> int:
        """A lower limit: the best of the alignments near the one that the two leaves have now."""
        has_a, has_b = self.leaves.cells[:, a] != GAP, self.leaves.cells[:, b] != GAP
        used = np.cumsum(has_b)
        reached = np.concatenate([[0], used[has_a], [has_b.sum()]])
        band = np.column_stack([reached[:-1] - _NEAR, reached[1:] + _NEAR])
        cost = pair_cost(self._strand(a), self._strand(b), self._table, band, self.costs.gap_extend, limit)
        return min(int(cost), limit)

    def work(self, a: int, b: int, limit: int) -> float:
        """About how many cells `exact` fills."""
        longer = max(self.lengths[a], self.lengths[b])
        if max(limit, longer * self.costs.gap_extend) >= OVER_LIMIT // 2:
            return np.inf
        band = self.lengths[a] * limit / self.costs.gap_extend + self._free_cells[a] + self._free_cells[b]
        return float(min(band, self.lengths[a] * longer) + self.lengths[a] * _ROW_OVERHEAD)

    def is_far(self, limit: int) -> bool:
        """Whether `near` takes much less time than `exact`."""
        return limit > 8 * _NEAR * self.costs.gap_extend

    def by_words(self, a: int, b: int) -> int:
        """At most the distance, in time that does not grow with it.

        Cut `a` into words. Each that `b` lacks holds a change, unless it faces unsure cells there, and a
        run of r of those can face no more than r // size + 2 words.
        """
        size, plain = self.word_size, len(self.costs.alphabet.plain)
        first, second = self.leaves.sequence(a), self.leaves.sequence(b)
        whole = first[: len(first) // size * size].reshape(-1, size)
        words = np.sort(self._hashes(whole[(whole <= plain).all(axis=1)]))
        if len(second) >= size:
            present = np.sort(self._hashes(np.lib.stride_tricks.sliding_window_view(second, size)))
            words = words[present[np.searchsorted(present[:-1], words)] != words]
        runs = np.diff(np.flatnonzero(np.diff(second > plain, prepend=False, append=False)))[::2]
        least_change = self.costs.steps[self.costs.steps > 0].min()
        by_words = (len(words) - (runs // size + 2).sum()) * least_change
        longer_by = max(self._known[a] - len(second), self._known[b] - len(first))
        return int(max(by_words, longer_by * self.costs.gap_extend, 0))

    def triple(self, three: tuple[int, ...]) -> int:
        """The least cost of a median of three leaves, leaving out the openings of gaps."""
        sequences = [self.leaves.sequence(leaf) for leaf in three]
        cells = np.zeros((sum(map(len, sequences)), 3), np.uint8)
        cells[np.arange(len(cells)), np.repeat(np.arange(3), list(map(len, sequences)))] = np.concatenate(
            sequences
        )
        star = Problem(Tree(np.array([3, 3, 3, -1]), np.zeros(4)), self.costs.linear(0))
        tour = random_tour(star.tree, np.random.default_rng(0))
        program = tour.medians(len(cells), len(cells), 0)
        cells, _ = sweep(*star.start(cells), tour.graph, prices_of(star.costs), program, 0)
        return star.cost(star.start(cells))

    @cached_property
    def lengths(self) -> list[int]:
        return np.count_nonzero(self.leaves.cells, axis=0).tolist()

    @cached_property
    def word_size(self) -> int:
        """Long enough that few words are found by chance."""
        return ceil(log(50 * max(*self.lengths, 1), len(self.costs.alphabet.plain)))

    @cached_property
    def _known(self) -> Ints:
        return self.lengths - symbols_of(self.costs.alphabet).unknown(self.leaves.cells).sum(axis=0)

    @cached_property
    def _free_cells(self) -> list[int]:
        """A run of unknown cells matches anything, so no limit prunes the square in which it lies."""
        symbols, leaves = symbols_of(self.costs.alphabet), range(self.leaves.cells.shape[1])
        unknown = (symbols.unknown(self.leaves.sequence(leaf)).view(np.int8) for leaf in leaves)
        return [sum((end - start) ** 2 for start, end in runs(flags)) for flags in unknown]

    def _hashes(self, words: Codes) -> Words:
        """Two words that share a hash only make the bound lower."""
        hashes = np.zeros(len(words), np.uint64)
        for letters in words.T:
            hashes *= np.uint64(1_000_003)
            hashes += letters
        return hashes

    @cached_property
    def _table(self) -> Ints:
        """The cheapest reading of each pair of symbols. GAP stands for the start, and matches only itself."""
        letters = symbols_of(self.costs.alphabet).members[:, 1:]
        by_row = np.where(letters[:, :, None], self.costs.substitution, OVER_LIMIT).min(axis=1)
        table = np.where(letters[None], by_row[:, None], OVER_LIMIT).min(axis=2)
        table[GAP, GAP] = 0
        return table.astype(np.int32)

    def _strand(self, leaf: int) -> Strand:
        symbols = np.pad(self.leaves.sequence(leaf), (1, LANES))
        known = (symbols != GAP) & ~symbols_of(self.costs.alphabet).unknown(symbols)
        extents = np.cumsum(np.pad(known, (1, 0)) * self.costs.gap_extend, dtype=np.int32)
        return Strand(symbols, known * np.int32(self.costs.gap_open), extents, self.lengths[leaf])
