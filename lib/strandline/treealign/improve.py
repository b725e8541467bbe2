"""Local search for cheaper ancestors: direct optimisation, exact medians, and rounds of perturbation.

A pass gives a whole new alignment, but only the stretches in which it is cheaper are kept. So the gains
of many passes add up, and the cost never rises.
"""

import logging
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from strandline.arrays import Ints
from strandline.jit import in_threads
from strandline.treealign.junctions import Prices
from strandline.treealign.layout import Layout, Problem, concatenate
from strandline.treealign.sweep import sweep
from strandline.treealign.tours import Tour, prices_of, random_tour, ticks_per_unit
from strandline.treealign.windows import Window, random_windows, unsettled_pieces

log = logging.getLogger(__name__)

_TOURS = 16
_NOISE = 1 / 16  # of a typical change
_LEAST_RADIUS, _NEAR_RADIUS, _MOST_RADIUS = 7, 15, 511
_LARGE_PIECE = 4000


class Pass(Enum):
    DIRECT = auto()  # direct optimisation from the tour's root, and the worst of its mistakes mended
    FAR = auto()  # across each branch, as far as the leaves drift apart
    NEAR = auto()
    MEDIANS = auto()


def _program(kind: Pass, tour: Tour, drift: int, noise: int, affine: bool) -> Ints:
    """Affine cells are dear, so far moves are left to passes with linear gaps."""
    radius = min(max(drift, _LEAST_RADIUS), _NEAR_RADIUS if affine else _MOST_RADIUS)
    match kind:
        case Pass.DIRECT:
            return np.vstack(
                [tour.direct(radius, noise), tour.branches(max(radius // 4, _LEAST_RADIUS), noise)]
            )
        case Pass.FAR:
            return tour.branches(max(radius // 2, _LEAST_RADIUS), noise)
        case Pass.NEAR:
            return tour.branches(min(radius, _NEAR_RADIUS), noise)
        case Pass.MEDIANS:
            return tour.medians(1, 2, noise) if affine else tour.medians(2, min(radius // 2, 5), noise)


@dataclass(frozen=True, eq=False)
class Sweeper:
    """Runs passes over alignments on one tree."""

    problem: Problem
    tours: list[Tour]
    threads: int = 1

    def run(self, layout: Layout, rng: np.random.Generator, *passes: Pass, ratchet: bool = False) -> Layout:
        tour = self.tours[rng.integers(len(self.tours))]
        prices = self._ratchet_prices if ratchet else self._prices
        seed = int(rng.integers(1 << 62))

        def in_window(window: Window) -> Layout:
            program = np.vstack(
                [_program(kind, tour, window.drift, self._noise, prices.affine) for kind in passes]
            )
            part = layout.columns(window.start, window.stop)
            cells, letters = sweep(*part, tour.graph, prices, program, seed + window.start)
            return self.problem.label(cells, letters) if prices.affine else self.problem.start(cells)

        return concatenate(in_threads(in_window, random_windows(layout, rng), self.threads))

    def rebuild(self, layout: Layout, rng: np.random.Generator) -> Layout:
        """Align afresh from a random root, and keep the stretches that come out cheaper."""
        if self._prices.affine:
            rebuilt = self.run(self.run(layout, rng, Pass.DIRECT, ratchet=True), rng, Pass.NEAR)
        else:
            rebuilt = self.run(layout, rng, Pass.DIRECT, Pass.NEAR)
        return self.problem.splice(layout, rebuilt)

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
    """Threads share out the small pieces, and then the windows of each large one."""
    if problem.tree.leaf_count < 2 or not len(layout.cells):
        return layout
    pieces = unsettled_pieces(problem, layout)
    log.info("searching %d columns in %d pieces between anchors", sum(b - a for a, b in pieces), len(pieces))
    rng = np.random.default_rng(seed)
    tours = [random_tour(problem.tree, rng) for _ in range(_TOURS)]
    alone, shared = Sweeper(problem, tours), Sweeper(problem, tours, threads)

    def search(piece: tuple[int, int], sweeper: Sweeper = alone) -> Layout:
        return _search_piece(sweeper, layout.columns(*piece), effort, np.random.default_rng([seed, piece[0]]))

    small = [piece for piece in pieces if piece[1] - piece[0] < _LARGE_PIECE]
    found = dict(zip(small, in_threads(search, small, threads)))
    parts, done = [], 0
    for piece in pieces:
        parts += [layout.columns(done, piece[0]), found.get(piece) or search(piece, shared)]
        done = piece[1]
    # A gap may run across the end of a piece, so only the whole can confirm a gain.
    return problem.splice(layout, concatenate([*parts, layout.columns(done, len(layout.cells))]))


def _search_piece(sweeper: Sweeper, start: Layout, effort: int, rng: np.random.Generator) -> Layout:
    """The walk drifts among alignments of equal cost, while the best changes only for a gain."""
    problem = sweeper.problem
    walk = sweeper.run(sweeper.rebuild(start, rng), rng, Pass.FAR, Pass.MEDIANS)
    best = problem.splice(start, walk)
    fruitless = int(best is start)
    for round_ in range(effort):
        if fruitless > effort // 4:
            break
        walk = problem.splice(walk, best)
        walk = sweeper.rebuild(walk, rng) if round_ % 2 else sweeper.run(walk, rng, Pass.NEAR, ratchet=True)
        walk = sweeper.run(walk, rng, Pass.FAR, Pass.MEDIANS, Pass.NEAR)
        best, previous = problem.splice(best, walk), best
        fruitless = fruitless + 1 if best is previous else 0
        if len(start.cells) >= _LARGE_PIECE:
            cost = problem.costs.value(problem.cost(best))
            log.info("round %d: a piece of %d columns costs %s", round_ + 1, len(best.cells), cost)
    return best
