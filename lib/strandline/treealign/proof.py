"""Lower bounds on the cost of a tree alignment, with certificates that need no optimiser to check."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import ceil, comb, prod
from typing import Any

import numpy as np

from strandline.arrays import Ints
from strandline.jit import in_threads
from strandline.treealign.alignment import TreeAlignment
from strandline.treealign.costs import Costs
from strandline.treealign.distances import Distances
from strandline.treealign.leaves import symbols_of
from strandline.treealign.packing import SLACK, Group, Packing, path_lengths
from strandline.treealign.round_trip import shortest_trip_bound
from strandline.treealign.tours import ticks_per_unit

_PAIR_CELLS = 12e9
_PAIR_CELLS_PER_LETTER = 250
_WORD_CELLS_PER_LETTER = 200  # what counting words takes, in the time of as many cells
_PAIRS_PER_LEAF = 20
_MOST_SOLUTIONS = 200
_TRIPLE_CELLS = 2e7
_ALL_TRIPLE_CELLS = 1.5e9  # times states
_MOST_FOR_EVERY_TOPOLOGY = 200  # leaves

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Proof:
    lower_bound: float | None  # the one asked for
    topology_bound: float
    certificate: dict[str, Any]


def prove(
    aligned: TreeAlignment, costs: Costs, names: Sequence[str], any_topology: bool = False, threads: int = 1
) -> Proof:
    """The bound for the aligned tree's topology and, with `any_topology`, one for all trees."""
    pairs = _Pairs(aligned, Distances(aligned.leaves, costs.metric()), threads)
    certificate: dict[str, Any] = {
        "costs": {
            "letters": costs.alphabet.plain,
            "unit": costs.value(1),
            "substitution": costs.substitution.tolist(),
            "gap_open": costs.gap_open,
            "gap_extend": costs.gap_extend,
        },
        "word_size": pairs.distances.word_size,
    }
    packing = Packing(aligned.tree)
    if aligned.cost:
        _add_pairs(packing, pairs)
        _add_triples(packing, pairs)
    weights = packing.weights() if aligned.cost else {}
    log.info("measured %d pairs; the bound rests on %d groups of leaves", len(pairs.floors), len(weights))
    certificate["this_topology"] = [
        {
            "leaves": [names[leaf] for leaf in group],
            "by": pairs.method(group),
            "cost": cost,
            "weight": weights[group],
        }
        for group, cost in sorted(packing.costs.items())
        if cost and group in weights
    ]
    bound = _rounded_up(sum(weight * packing.costs[group] for group, weight in weights.items()), costs)
    if not any_topology:
        return Proof(bound, bound, certificate)
    if aligned.tree.leaf_count > _MOST_FOR_EVERY_TOPOLOGY:
        return Proof(None, bound, certificate)
    trip, certificate["every_topology"] = _round_trip(pairs, names)
    return Proof(_rounded_up(trip / 2, costs), bound, certificate)


def _rounded_up(units: float, costs: Costs) -> float:
    value = costs.value(max(ceil(units - SLACK), 0))
    return int(value) if value.is_integer() else value


class _Pairs:
    """What is known of the leaves' distances, and how much work is left for learning more."""

    def __init__(self, aligned: TreeAlignment, distances: Distances, threads: int) -> None:
        self.distances, self.threads = distances, threads
        branches = np.rint(aligned.edge_costs / distances.costs.value(1))
        self.total = int(branches.sum())
        self.limits = path_lengths(aligned.tree, branches).astype(np.int64)
        self.budget = max(
            _PAIR_CELLS / (1 + len(self.limits) / 200), _PAIR_CELLS_PER_LETTER * sum(distances.lengths)
        )
        self.floors: dict[Group, int] = {}
        self._narrowed: set[Group] = set()
        self._by_words: set[Group] = set()

    def method(self, group: Group) -> str:
        return "words" if group in self._by_words else "alignment"

    def narrow(self, groups: list[Group]) -> None:
        """Bring the limits of far pairs down to nearly their distances."""
        far = [g for g in groups if g not in self._narrowed and self.distances.is_far(self.limits[g])]
        far = [(a, b) for a, b in far if self.distances.work(a, b, self.limits[a, b]) < self.budget]
        for (a, b), limit in zip(far, in_threads(self._near, far, self.threads)):
            self.limits[a, b] = self.limits[b, a] = limit
            self.budget -= _WORD_CELLS_PER_LETTER * self.distances.lengths[a]
        self._narrowed.update(far)

    def measure(self, groups: list[Group]) -> list[int]:
        """Exact distances, nearest first while the budget lasts, and bounds by words for the rest."""
        new = [(a, b) for a, b in groups if (a, b) not in self.floors]
        for work, pair in sorted((self.distances.work(*pair, self.limits[pair]), pair) for pair in new):
            by_words = _WORD_CELLS_PER_LETTER * self.distances.lengths[pair[0]]
            if work > max(self.budget, by_words):
                self._by_words.add(pair)
            self.budget -= by_words if pair in self._by_words else work
        self.floors.update(zip(new, in_threads(self._floor, new, self.threads)))
        return [self.floors[group] for group in groups]

    def _near(self, pair: Group) -> int:
        return self.distances.near(pair[0], pair[1], int(self.limits[pair]))

    def _floor(self, pair: tuple[int, int]) -> int:
        if pair in self._by_words:
            return self.distances.by_words(*pair)
        return self.distances.exact(*pair, int(self.limits[pair])) if self.limits[pair] else 0


def _add_pairs(packing: Packing, pairs: _Pairs) -> None:
    """Row generation. Pairs enter at their limits, and only those that come to bear weight are measured."""
    wanted = packing.round_trip()
    for _ in range(_MOST_SOLUTIONS):
        pairs.narrow(wanted)
        packing.require(wanted, [pairs.floors.get(pair, int(pairs.limits[pair])) for pair in wanted])
        if pairs.floors and pairs.budget <= 0:
            break
        may_rise = packing.bound < pairs.total and len(packing.costs) < _PAIRS_PER_LEAF * len(pairs.limits)
        wanted = _most_wanting(packing, pairs.limits) if may_rise and pairs.floors else []
        if not wanted:
            wanted = [pair for pair in packing.weights() if pair not in pairs.floors]
            if not wanted:
                break
            pairs.measure(wanted)
    packing.require(list(packing.costs), [pairs.floors.get(pair, 0) for pair in packing.costs])


def _most_wanting(packing: Packing, limits: Ints) -> list[Group]:
    """The pairs that may fall shortest, no leaf in two of them."""
    shortfalls = limits - path_lengths(packing.tree, packing.lengths)
    for a, b in packing.costs:
        shortfalls[a, b] = shortfalls[b, a] = 0
    wanted: list[Group] = []
    for a in np.argsort(-shortfalls.max(axis=1), kind="stable").tolist():
        b = int(shortfalls[a].argmax())
        if shortfalls[a, b] > SLACK:
            wanted.append((min(a, b), max(a, b)))
            shortfalls[[a, b]] = shortfalls[:, [a, b]] = 0
    return wanted


def _add_triples(packing: Packing, pairs: _Pairs) -> None:
    distances = pairs.distances
    costs, lengths, count = distances.costs.linear(0), distances.lengths, len(pairs.limits)
    states, cells = len(costs.steps), prod(sorted(lengths)[-3:])
    sizing = comb(count, 3) * len(distances.leaves.cells) * states
    if count < 3 or cells > _TRIPLE_CELLS or sizing > _ALL_TRIPLE_CELLS / 10 or ticks_per_unit(costs) < 1:
        return
    triples = np.array(list(combinations(range(count), 3)))
    limits = _triple_limits(distances, triples)
    budget = min(int(_ALL_TRIPLE_CELLS // max(cells * states, 1)), _PAIRS_PER_LEAF * count)
    while budget > 0 and packing.bound < pairs.total:
        paths = path_lengths(packing.tree, packing.lengths)
        shortfalls = limits - paths[triples, np.roll(triples, 1, axis=1)].sum(axis=1) / 2
        worst = int(shortfalls.argmax())
        if shortfalls[worst] <= SLACK:
            return
        group = tuple(triples[worst].tolist())
        limits[worst] = distances.triple(group)
        packing.require([group], [int(limits[worst])])
        budget -= 1


def _triple_limits(distances: Distances, triples: Ints) -> Ints:
    """What each triple's median costs in the columns that its leaves have now."""
    members, steps = symbols_of(distances.costs.alphabet).members, distances.costs.steps
    facing = np.where(members[:, :, None], steps, steps.max()).min(axis=1).astype(np.int32)
    vectors = facing[distances.leaves.cells.T]
    return np.array([(vectors[a] + vectors[b] + vectors[c]).min(axis=1).sum() for a, b, c in triples])


def _round_trip(pairs: _Pairs, names: Sequence[str]) -> tuple[float, dict[str, Any]]:
    count = len(pairs.limits)
    everyone: list[Group] = list(combinations(range(count), 2))
    pairs.budget = 3 * _PAIR_CELLS
    pairs.narrow(everyone)
    distances = np.zeros((count, count))
    distances[np.triu_indices(count, 1)] = floors = pairs.measure(everyone)
    trip, penalties = shortest_trip_bound(distances + distances.T, 2 * pairs.total)
    return trip, {
        "penalties": dict(zip(names, penalties.tolist())),
        "pairs": [[names[a], names[b], pairs.method((a, b)), cost] for (a, b), cost in zip(everyone, floors)],
    }
