"""Trees as `sweep` walks them, and the programs that it runs on the way."""

from dataclasses import dataclass

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.phylogeny.tree import Tree
from strandline.treealign.costs import Costs
from strandline.treealign.junctions import FREE, NOWHERE, PLAIN, RIGID, Graph, Prices
from strandline.treealign.lanes import LANES
from strandline.treealign.leaves import symbols_of
from strandline.treealign.moves import FORBIDDEN, TICK
from strandline.treealign.sweep import BLIND_SLOT, NARROW, NOISE, WIDE, WIDE_SLOT

_LAST_VISIT = 2
_MOST_TICKS = 512


def ticks_per_unit(costs: Costs) -> float:
    """A whole number unless the costs are very finely graded. Then sweeps see them rounded."""
    ticks = _MOST_TICKS / max(costs.steps.max(), costs.gap_open)
    return int(ticks) or ticks


def prices_of(costs: Costs) -> Prices:
    steps, gap_open = (np.ceil(x * ticks_per_unit(costs)) * TICK for x in (costs.steps, costs.gap_open))
    kinds = np.array([0 * steps, steps, FORBIDDEN * (1 - np.eye(len(steps)))])
    symbols = np.where(symbols_of(costs.alphabet).members, 0, FORBIDDEN)[None]
    padding = (0, 0), (0, 0), (0, -len(steps) % LANES)
    kinds, symbols = (np.pad(table, padding).astype(np.int32) for table in (kinds, symbols))
    return Prices(kinds, symbols, np.array([0, gap_open, 0], np.int64), costs.gap_open > 0)


@dataclass(frozen=True, eq=False)
class Tour:
    """A depth-first walk, which stands at each inner node once for each of its slots."""

    graph: Graph
    walk: Ints  # instructions that only move
    slots: Ints
    visits: Ints  # 0 and 1 face away from the start

    def medians(self, narrow: int, wide: int, noise: int) -> Ints:
        """At each node, all three sides move."""
        return self._program(self.visits == 0, self.slots, narrow, wide, noise)

    def branches(self, radius: int, noise: int) -> Ints:
        """At each branch, the two halves of the tree move against each other."""
        chosen = self.visits != _LAST_VISIT
        chosen[-1] = True
        return self._program(chosen, self.slots, 0, radius, noise)

    def direct(self, radius: int, noise: int) -> Ints:
        """Direct optimisation: from the leaves to the start, a node's children meet, blind to the rest."""
        program = self._program(self.visits == _LAST_VISIT, (self.slots + 2) % 3, 0, radius, noise)
        program[:, BLIND_SLOT] = self.slots
        return np.vstack([program, self.branches(radius, noise)[-1:]])

    def _program(self, chosen: Flags, wide_slots: Ints, narrow: int, wide: int, noise: int) -> Ints:
        program = self.walk.copy()
        program[chosen, WIDE_SLOT] = wide_slots[chosen]
        program[:, [NARROW, WIDE, NOISE]] = narrow, wide, noise
        return program


def random_tour(tree: Tree, rng: np.random.Generator) -> Tour:
    """A walk from a random leaf. The tree must have an inner node."""
    leaf_count = tree.leaf_count + 1
    slots, rows = _three_slots_each(tree)
    start = int(rng.integers(tree.leaf_count))
    turns = rng.integers(2, size=len(slots)).tolist()
    steps, upward = [], [(leaf, 0) for leaf in range(leaf_count)]
    stack = [(slots[start][0], start, 0)]
    while stack:
        node, came_from, visit = stack.pop()
        up = slots[node].index(came_from)
        slot = (up + (visit + 1) * (1 + turns[node])) % 3
        ahead = slots[node][slot]
        steps.append((node, slot, visit, slot if ahead >= leaf_count else NOWHERE))
        if visit == _LAST_VISIT:
            upward.append((node, up if came_from != start else NOWHERE))
            continue
        stack.append((node, came_from, visit + 1))
        if ahead >= leaf_count:
            stack.append((ahead, node, 0))
    neighbours = np.array(slots)
    kinds = np.where(rows[neighbours] == rows[:, None], RIGID, PLAIN)
    kinds[rows[neighbours] == NOWHERE] = FREE
    kinds[leaf_count - 1] = FREE
    nodes, faced, visits, exits = np.array(steps).T
    walk = np.column_stack([nodes, np.full((len(nodes), 5), NOWHERE), exits])
    return Tour(Graph(neighbours, kinds, rows, np.array(upward), leaf_count), walk, faced, visits)


def _three_slots_each(tree: Tree) -> tuple[list[list[int]], Ints]:
    """Neighbours and rows, with an empty leaf after the real ones, and polytomies split into copies."""
    empty = tree.leaf_count
    rows = [*range(empty), NOWHERE, *range(empty, len(tree))]
    slots: list[list[int]] = [[] for _ in rows]
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        slots[node + (node >= empty)].append(parent + 1)
        slots[parent + 1].append(node + (node >= empty))
    for node in range(empty + 1, len(tree) + 1):
        while len(slots[node]) > 3:
            pair, copy = slots[node][:2], len(slots)
            for other in pair:
                slots[other][slots[other].index(node)] = copy
            slots[node] = [*slots[node][2:], copy]
            slots.append([*pair, node])
            rows.append(rows[node])
    return [around + [empty] * (3 - len(around)) for around in slots], np.array(rows)
