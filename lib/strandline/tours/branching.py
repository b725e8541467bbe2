"""The heaviest paths through a graph by branch and cut, with a proof that plain arithmetic can check."""

import heapq
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from strandline.arrays import Ints
from strandline.tours.cuts import TOLERANCE
from strandline.tours.graph import Graph
from strandline.tours.relaxation import SCALE, Prices, Relaxation

BUDGET = 1e10  # steps of about a nanosecond


@dataclass(frozen=True)
class Heaviest:
    """The best edges that the search met, and a weight that no paths exceed."""

    chosen: Ints
    ceiling: int
    proof: dict[str, Any]


@dataclass
class _Case:
    fixed: dict[int, bool]
    prices: Prices
    split_on: int | None = None
    halves: list["_Case"] = field(default_factory=list)


def heaviest_paths(graph: Graph, known: int, step: int = 1, budget: float = BUDGET) -> Heaviest:
    """Search until nothing can beat the best weight, at first `known`, or the budget is spent.

    Only gains that reach the next multiple of `step` count as better.
    """
    root = _Case({}, Prices(np.zeros(graph.items * graph.ports, np.int64), [], int(graph.weights.sum())))
    chosen = np.empty(0, np.int64)
    relaxation = Relaxation(graph, budget)
    age = count()
    waiting = [(0, 0, root)]  # the highest ceiling first, and among equals the newest, which dives
    while waiting and not relaxation.exhausted:
        case = heapq.heappop(waiting)[2]
        if case.prices.ceiling // step <= known // step:
            continue
        prices, edges, shares = relaxation.solve(case.fixed, (known // step + 1) * step - 1)
        case.prices = min(prices, case.prices, key=lambda each: each.ceiling)
        rounded = graph.link(edges[np.lexsort((-graph.weights[edges], -shares.round(6)))])
        if (weight := int(graph.weights[rounded].sum())) > known:
            known, chosen = weight, rounded
        if (shares < 1 - TOLERANCE).any():
            case.split_on = int(edges[np.argmax((graph.weights[edges] * shares * (1 - shares)).round(6))])
            case.halves = [_Case(case.fixed | {case.split_on: taken}, case.prices) for taken in (False, True)]
            for half in case.halves:
                heapq.heappush(waiting, (-(case.prices.ceiling // step), -next(age), half))
    ceiling = max(case.prices.ceiling for case in _cases(root, known) if not _is_split(case, known))
    proof = {"scale": SCALE, "cases": [_described(graph, case, ceiling) for case in _cases(root, ceiling)]}
    return Heaviest(chosen, ceiling, proof)


def _is_split(case: _Case, ceiling: int) -> bool:
    """Whether the proof of this ceiling needs the case's halves."""
    return bool(case.halves) and case.prices.ceiling > ceiling


def _cases(root: _Case, ceiling: int) -> list[_Case]:
    """Each split case is followed by all under its half without the edge, then by its half with it."""
    cases, pending = [], [root]
    while pending:
        cases.append(pending.pop())
        if _is_split(cases[-1], ceiling):
            pending += reversed(cases[-1].halves)
    return cases


def _described(graph: Graph, case: _Case, ceiling: int) -> dict[str, Any]:
    if _is_split(case, ceiling):
        return {"split_on": graph.ends[case.split_on].tolist()}
    sets = [{"price": price, "ports": ports.tolist()} for price, ports in case.prices.sets]
    return {"ports": case.prices.ports.tolist(), "sets": sets}
