"""The linear programme for heaviest paths: edges may be taken in part, within ports and without cycles.

Its dual puts a price on each port and on some sets of ports. Any prices at all give a ceiling on the
weight of paths, so they are rounded to integers and the ceiling is worked out again exactly.
"""

from dataclasses import dataclass

import highspy
import numpy as np

from strandline.arrays import Flags, Floats, Ints
from strandline.tours.cuts import TOLERANCE, overfull_sets
from strandline.tours.graph import Graph

SCALE = 1_000_000  # prices are in millionths
_NEW_EDGES_AN_ITEM = 5
_STEPS_A_PIVOT_ENTRY = 3
_STEPS_A_SOLVE = 3_000_000


@dataclass(frozen=True)
class Prices:
    ports: Ints
    sets: list[tuple[int, Ints]]  # price, ports
    ceiling: int


class Relaxation:
    """Edges and sets enter the programme only when they matter. Work is counted in steps, never timed."""

    def __init__(self, graph: Graph, budget: float) -> None:
        self._graph = graph
        self._steps_left = budget
        self._edges = np.empty(0, np.int64)
        ports = graph.items * graph.ports
        self._sets = np.empty((0, ports), np.bool_)
        self._solver = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
            self._solver.setOptionValue(option, value)
        self._add_rows(np.full(ports, graph.capacity), np.empty((ports, 0), np.bool_))
        self._add_edges(self._most_promising(graph.weights))

    @property
    def exhausted(self) -> bool:
        return self._steps_left <= 0

    def solve(self, fixed: dict[int, bool], enough: int) -> tuple[Prices, Ints, Floats]:
        """The best prices with some edges fixed in or out, then the edges in use and their shares.

        It stops early once the ceiling is down to `enough`.
        """
        best = None
        while True:
            shares, duals = self._optimise(fixed)
            prices, profits = self._price(duals, fixed)
            best = prices if best is None or prices.ceiling <= best.ceiling else best
            used = shares > TOLERANCE
            edges, shares = self._edges[used], shares[used]
            if best.ceiling <= enough or self.exhausted:
                return best, edges, shares
            profits[self._edges] = 0
            missing = self._most_promising(profits)
            sets, steps = overfull_sets(self._graph, edges, shares)
            self._steps_left -= steps
            if not len(missing) and not len(sets):
                return best, edges, shares
            self._add_edges(missing)
            self._add_rows(self._graph.most_edges_in(sets), self._inside(sets, self._edges))
            self._sets = np.concatenate([self._sets, sets])

    def _optimise(self, fixed: dict[int, bool]) -> tuple[Floats, Floats]:
        solver, count = self._solver, len(self._edges)
        lower = np.isin(self._edges, [edge for edge, taken in fixed.items() if taken]).astype(float)
        upper = np.where(np.isin(self._edges, list(fixed)), lower, 1.0)
        solver.changeColsBounds(count, np.arange(count, dtype=np.int32), lower, upper)
        solver.run()
        pivots = solver.getInfo().simplex_iteration_count
        self._steps_left -= _STEPS_A_SOLVE + _STEPS_A_PIVOT_ENTRY * pivots * solver.getNumNz()
        solution = solver.getSolution()
        return np.array(solution.col_value), -np.array(solution.row_dual)

    def _price(self, duals: Floats, fixed: dict[int, bool]) -> tuple[Prices, Ints]:
        """The prices, and what each edge of the whole graph gains beyond what it pays."""
        graph = self._graph
        whole = np.rint(np.maximum(duals, 0) * SCALE).astype(np.int64)
        ports, of_sets = np.split(whole, [graph.items * graph.ports])
        profits = graph.weights * SCALE - ports[graph.ends].sum(axis=1)
        # Sets only lower a profit, so they matter only to these edges.
        live = np.union1d(np.flatnonzero(profits > 0), np.array(list(fixed), np.int64))
        first, second = graph.ends[live].T
        sets = []
        for price, members in zip(of_sets[of_sets > 0].tolist(), self._sets[of_sets > 0]):
            profits[live[members[first] & members[second]]] -= price
            sets.append((price, np.flatnonzero(members)))
        self._steps_left -= 30 * len(profits) + 5 * len(live) * len(sets)
        kept = np.maximum(profits, 0)
        for edge, taken in fixed.items():
            kept[edge] = profits[edge] * taken
        paid = graph.capacity * int(ports.sum()) + int(of_sets @ graph.most_edges_in(self._sets))
        return Prices(ports, sets, (paid + int(kept.sum())) // SCALE), profits

    def _most_promising(self, profits: Ints) -> Ints:
        """Each port's few most profitable edges."""
        edges = np.flatnonzero(profits > 0)
        ports, edges = self._graph.ends[edges].ravel(), np.repeat(edges, 2)
        ranked = np.lexsort((-profits[edges], ports))
        rank = np.arange(len(ranked)) - np.searchsorted(ports[ranked], ports[ranked])
        return np.unique(edges[ranked[rank < _NEW_EDGES_AN_ITEM]])

    def _inside(self, sets: Flags, edges: Ints) -> Flags:
        first, second = self._graph.ends[edges].T
        return sets[:, first] & sets[:, second]

    def _add_rows(self, limits: Ints, entries: Flags) -> None:
        count = len(limits)
        packed = _packed(count, *np.nonzero(entries))
        self._solver.addRows(count, np.full(count, -np.inf), limits.astype(float), *packed)

    def _add_edges(self, edges: Ints) -> None:
        graph, count = self._graph, len(edges)
        columns, sets = np.nonzero(self._inside(self._sets, edges).T)
        columns = np.concatenate([np.repeat(np.arange(count), 2), columns])
        rows = np.concatenate([graph.ends[edges].ravel(), graph.items * graph.ports + sets])
        costs = -graph.weights[edges].astype(float)
        self._solver.addCols(count, costs, np.zeros(count), np.ones(count), *_packed(count, columns, rows))
        self._edges = np.concatenate([self._edges, edges])


def _packed(count: int, lines: Ints, places: Ints) -> tuple[int, Ints, Ints, Floats]:
    """Ones at these places of `count` rows or columns, in the solver's sparse form."""
    by_line = np.argsort(lines, kind="stable")
    starts = np.searchsorted(lines[by_line], np.arange(count)).astype(np.int32)
    return len(places), starts, places[by_line].astype(np.int32), np.ones(len(places))
