"""Short round tours through a symmetric matrix of distances."""

import numpy as np

from strandline.arrays import Ints
from strandline.tours.graph import Graph
from strandline.tours.moves import DEEPEST_CHAIN, Tour, improve

_NEIGHBOURS = 10
_LONGEST_KICK = 30
_KICKS_AROUND_A_BREAK = 60


class TourSearch:
    """Distances are int32. Tours are returned starting at city 0."""

    def __init__(self, distances: Ints, rng: np.random.Generator) -> None:
        self._distances = distances
        self._rng = rng
        self._size = len(distances)
        self._neighbours = _nearest(distances, rng)

    def length(self, order: Ints) -> int:
        return int(self._distances[order, np.roll(order, 1)].sum())

    def greedy(self) -> Ints:
        """Take the shortest edges first."""
        cities = np.repeat(np.arange(self._size), self._neighbours.shape[1])
        ends = self._rng.permutation(np.column_stack([cities, self._neighbours.ravel()]))
        graph = Graph(self._size, 1, ends, -self._distances[ends[:, 0], ends[:, 1]])
        return graph.walk(graph.link(np.argsort(-graph.weights, kind="stable")))

    def improved(self, order: Ints, kicks: int) -> Ints:
        """A tour that is no longer than `order`."""
        return self._improve(order, order, self._rng.integers(self._size, size=kicks))

    def without_edge(self, order: Ints, place: int) -> Ints:
        """A short tour in which the cities at `place` and after it are apart. It takes four cities."""
        cities = order[[place, (place + 1) % self._size]]
        edge = (cities, cities[::-1])
        distance = self._distances[edge]
        starts = place - self._rng.integers(_LONGEST_KICK, size=_KICKS_AROUND_A_BREAK)
        self._distances[edge] = self.length(order) * 2 + 1
        try:
            return self._improve(order, cities, starts)
        finally:
            self._distances[edge] = distance

    def _improve(self, order: Ints, unsettled: Ints, starts: Ints) -> Ints:
        best = order.astype(np.int64)
        if self._size > 3:  # fewer cities have only one tour
            longest = min(_LONGEST_KICK, (self._size - 1) // 2)
            kicks = np.column_stack([starts, self._rng.integers(1, longest + 1, (len(starts), 2))])
            pending = np.zeros(self._size + 1, np.int64)
            pending[: len(unsettled)], pending[-1] = unsettled, len(unsettled)
            is_pending = np.isin(np.arange(self._size), unsettled)
            chain = np.empty((DEEPEST_CHAIN, 3), np.int64)
            place = np.argsort(best)
            tour = Tour(self._distances, self._neighbours, best.copy(), place, pending, is_pending, chain)
            improve(tour, kicks, best)
        return np.roll(best, -int(best.argmin()))


def _nearest(distances: Ints, rng: np.random.Generator) -> Ints:
    """Ties are broken by chance, and never left to the sort, which differs between processors."""
    size = len(distances)
    wanted = min(_NEIGHBOURS, size - 1)
    shuffled = rng.permutation(size)
    neighbours = np.empty((size, wanted), np.int64)
    for city, row in enumerate(distances):
        keys = row * np.int64(size) + (shuffled + shuffled[city]) % size
        keys[city] = np.iinfo(np.int64).max
        nearest = np.argpartition(keys, wanted)[:wanted]
        neighbours[city] = nearest[np.argsort(keys[nearest])]
    return neighbours
