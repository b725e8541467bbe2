"""Local search for cheaper ancestors: direct optimisation, exact medians, and rounds of perturbation.

A pass gives a whole new alignment, but only the stretches in which it is cheaper are kept. So the gains
of many passes add up, and the cost never rises.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from strandline.arrays import Ints
from strandline.jit import in_threads
from strandline.treealign.junctions import Prices
from strandline.treealign.layout import Layout, Problem, concatenate
from strandline.treealign.sweep import sweep
from strandline.treealign.tours import Tour, prices_of, random_tour, ticks_per_unit
from strandline.treealign.windows import Window, random_windows, unsettled_pieces

Pass: TypeAlias = Callable[[Tour, int, int], list[Ints]]  # programs for a tour, a radius and a noise

_TOURS = 16
_NOISE = 1 / 16  # of a typical change
_LEAST_RADIUS = 7
_MOST_RADIUS = {False: 511, True: 31}  # affine gaps stay whole, so they have less to gain from far moves
_LARGE_PIECE = 4000


def rebuild(tour: Tour, radius: int, noise: int) -> list[Ints]:
    """Direct optimisation from the tour's root, and then the worst of its mistakes mended."""
    return [tour.direct(radius, noise), tour.branches(max(radius // 4, _LEAST_RADIUS), noise)]


def far_moves(tour: Tour, radius: int, noise: int) -> list[Ints]:
    return [tour.branches(max(radius // 2, _LEAST_RADIUS), noise)]


def near_moves(tour: Tour, radius: int, noise: int) -> list[Ints]:
    return [tour.branches(min(radius, 15), noise)]


def medians(tour: Tour, radius: int, noise: int) -> list[Ints]:
    return [tour.medians(2, min(radius // 2, 5), noise)]


@dataclass(frozen=True, eq=False)
class Sweeper:
    """Runs passes over alignments on one tree."""

    problem: Problem
    tours: list[Tour]

    def run(
        self,
        layout: Layout,
        passes: list[Pass],
        rng: np.random.Generator,
        threads: int = 1,
        ratchet: bool = False,
    ) -> Layout:
        tour = self.tours[rng.integers(len(self.tours))]
        prices = self._ratchet_prices if ratchet else self._prices
        seed = int(rng.integers(1 << 62))

        def in_window(window: Window) -> Layout:
            radius = min(max(window.drift, _LEAST_RADIUS), _MOST_RADIUS[prices.affine])
            program = np.vstack([part for make in passes for part in make(tour, radius, self._noise)])
            part = layout.columns(window.start, window.stop)
            cells, letters = sweep(*part, tour.graph, prices, program, seed + window.start)
            return self.problem.label(cells, letters) if prices.affine else self.problem.start(cells)

        return concatenate(in_threads(in_window, random_windows(layout, rng), threads))

    @cached_property
    def _prices(self) -> Prices:
        return prices_of(self.problem.costs)

    @cached_property
    def _ratchet_prices(self) -> Prices:
        """Linear gaps that are dearer than the true ones gather scattered letters, and free all ancestors."""
        costs = self.problem.costs
        dearer = 3 * costs.gap_extend + costs.gap_open
        return prices_of(replace(costs, substitution=2 * costs.substitution, gap_open=0, gap_extend=dearer))

    @cached_property
    def _noise(self) -> int:
        costs = self.problem.costs
        return max(round(_NOISE * min(costs.typical, costs.gap_extend) * ticks_per_unit(costs)), 2)


def improve(problem: Problem, layout: Layout, effort: int, seed: int, threads: int) -> Layout:
    if problem.tree.leaf_count < 2 or not len(layout.cells):
        return layout
    rng = np.random.default_rng(seed)
    sweeper = Sweeper(problem, [random_tour(problem.tree, rng) for _ in range(_TOURS)])
    pieces = unsettled_pieces(problem, layout)
    logging.getLogger(__name__).info(
        "searching %d columns in %d pieces between anchors", sum(b - a for a, b in pieces), len(pieces)
    )

    def search(piece: tuple[int, int], threads: int = 1) -> Layout:
        rng = np.random.default_rng([seed, piece[0]])
        return _search_piece(sweeper, layout.columns(*piece), effort, rng, threads)

    small = [piece for piece in pieces if piece[1] - piece[0] < _LARGE_PIECE]
    found = dict(zip(small, in_threads(search, small, threads)))
    parts, done = [], 0
    for piece in pieces:
        parts += [layout.columns(done, piece[0]), found.get(piece) or search(piece, threads)]
        done = piece[1]
    return problem.splice(layout, concatenate([*parts, layout.columns(done, len(layout.cells))]))


def _search_piece(
    sweeper: Sweeper, start: Layout, effort: int, rng: np.random.Generator, threads: int
) -> Layout:
    """The walk drifts among alignments of equal cost, while the best changes only for a gain."""
    splice = sweeper.problem.splice
    walk = splice(start, sweeper.run(start, [rebuild], rng, threads))
    walk = sweeper.run(walk, [far_moves, medians], rng, threads)
    best = splice(start, walk)
    fruitless = int(best is start)
    for round_ in range(effort):
        if fruitless > 1 + effort // 4:
            break
        walk = splice(walk, best)
        if round_ % 2:
            walk = splice(walk, sweeper.run(walk, [rebuild, near_moves], rng, threads))
        else:
            walk = sweeper.run(walk, [near_moves], rng, threads, ratchet=True)
        walk = sweeper.run(walk, [far_moves, medians, near_moves], rng, threads)
        best, previous = splice(best, walk), best
        fruitless = fruitless + 1 if best is previous else 0
        if len(start.cells) >= _LARGE_PIECE:
            cost = sweeper.problem.costs.value(sweeper.problem.cost(best))
            logging.getLogger(__name__).info(
                "round %d: a piece of %d columns costs %s", round_ + 1, len(best.cells), cost
            )
    return best
