"""Gap minimisation: the order of a table's columns with the fewest blocks, and how few there could be."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np

from strandline.arrays import Ints
from strandline.mapping.hybridization.hamming import Table
from strandline.mapping.hybridization.starts import pq_order, spectral_order, splitter_order
from strandline.tours.branching import heaviest_paths
from strandline.tours.graph import Graph
from strandline.tours.search import TourSearch

log = logging.getLogger(__name__)

_KICKS_A_PROBE = 20
_MOST_KICKS = 20_000
_PATIENCE = 8  # rounds of filling untested cells that may pass without a gain


@dataclass(frozen=True)
class Bounded:
    """`tour` is the given one, or a better that the proof met."""

    tour: Ints
    lower_bound: int
    proof: dict[str, Any]


def fewest_blocks(table: Table, rng: np.random.Generator) -> Ints:
    """The best tour that local search reaches from four kinds of start."""
    search = TourSearch(table.distances(), rng)
    kicks = min(_KICKS_A_PROBE * table.width, _MOST_KICKS)
    starts = {
        "greedy": search.greedy(),
        "splitter": splitter_order(table.hits),
        "spectral": spectral_order(table.hits),
        "PQ-tree": pq_order(table.hits),
    }
    tours = []
    for name, start in starts.items():
        tour = search.improved(start, kicks)
        tours.append(tour if table.is_complete else _refilled(table, [start, tour], kicks // _PATIENCE, rng))
        log.info("%s start: %d blocks, then %d", name, table.total(start), table.total(tours[-1]))
    return min(tours, key=table.total)


def bound_blocks(table: Table, tour: Ints) -> Bounded:
    """Visiting each column from the first and back is a walk that every tour shortens by its savings.

    So a ceiling on the savings of any path through the other columns is a floor on the blocks.
    """
    distances = table.distances()
    from_first = distances[0, 1:]
    graph = Graph.of(from_first[:, None] + from_first - distances[1:, 1:])
    unsaved = int(from_first.sum()) + table.endless_rows()
    heaviest = heaviest_paths(graph, known=2 * (unsaved - table.total(tour)), step=2)
    met = np.concatenate([[0], graph.walk(heaviest.chosen) + 1])
    return Bounded(min(tour, met, key=table.total), unsaved - heaviest.ceiling // 2, heaviest.proof)


def _refilled(table: Table, tours: list[Ints], kicks: int, rng: np.random.Generator) -> Ints:
    """Fill the untested cells to suit the tour, and the tour to suit them, in turns. Neither adds a block."""
    tour = min(tours, key=table.total)
    idle = 0
    while idle < _PATIENCE:
        before = table.total(tour)
        tour = TourSearch(table.filled(tour, rng).distances(), rng).improved(tour, kicks)
        idle = 0 if table.total(tour) < before else idle + 1
    return tour
