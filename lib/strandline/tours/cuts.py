"""Finding the sets of ports in which a fractional choice of edges holds more than paths could."""

from collections.abc import Iterator

import numpy as np

from strandline.arrays import Flags, Floats, Ints
from strandline.jit import kernel
from strandline.tours.graph import Graph

TOLERANCE = 1e-6
_WEAK_SHARES = (TOLERANCE, 0.1, 0.2, 0.3, 0.4)


def overfull_sets(graph: Graph, edges: Ints, shares: Floats) -> tuple[Flags, int]:
    """A row of flags over the ports for each set found, and the steps that finding them took."""
    ends = graph.ends[edges]
    cycles, steps = _cycles(graph.items, ends // graph.ports, shares)
    sets = np.repeat(cycles, graph.ports, axis=1)
    if graph.capacity == 1:
        sets = np.unique(np.concatenate([sets, *_clusters(sets.shape[1], ends, shares)]), axis=0)
    held = (sets[:, ends[:, 0]] & sets[:, ends[:, 1]]) @ shares
    return sets[held > graph.most_edges_in(sets) + 10 * TOLERANCE], steps


def _clusters(ports: int, ends: Ints, shares: Floats) -> Iterator[Flags]:
    """The odd sets of ports that part-edges hold together. Whole edges would leave one port of each over."""
    for weak in _WEAK_SHARES:
        labels = component_labels(ports, ends[shares > weak])
        sizes = np.bincount(labels)
        yield labels == np.flatnonzero((sizes > 1) & (sizes % 2 == 1))[:, None]


def _cycles(items: int, pairs: Ints, shares: Floats) -> tuple[Flags, int]:
    """Sets of items that hold more than size - 1 edges.

    Tie each item to an outside vertex by the room that it has left. A set is then overfull just when
    less than 2 crosses its border, so a minimum cut finds one if there is any.
    """
    group = 1 + component_labels(items, pairs[shares > 1 - TOLERANCE])  # no cut needs to part a whole edge
    size = int(group.max()) + 1
    room = 2 - np.bincount(pairs.ravel(), np.repeat(shares, 2), items)
    ties = np.zeros((size, size))
    np.add.at(ties, (group[pairs[:, 0]], group[pairs[:, 1]]), shares)
    ties[0] = np.bincount(group, room, size)
    found = np.zeros((size, size), np.bool_)
    _phase_cuts(ties + ties.T, np.arange(size), np.arange(size), np.empty(size), found)
    return found[found.any(axis=1)][:, group], size**3 // 3


def component_labels(items: int, pairs: Ints) -> Ints:
    """The connected components, numbered from 0 in order of their lowest items."""
    labels = np.arange(items)
    while True:
        ends = labels[pairs]
        apart = ends[ends[:, 0] != ends[:, 1]]
        if not len(apart):
            return np.unique(labels, return_inverse=True)[1]
        np.minimum.at(labels, apart.max(axis=1), apart.min(axis=1))
        while (labels != labels[labels]).any():
            labels = labels[labels]


@kernel
def _phase_cuts(ties: Floats, alive: Ints, owner: Ints, pull: Floats, found: Flags) -> None:
    """Stoer and Wagner's minimum cut, flagging every phase's cut below 2. Vertex 0 stays outside."""
    for count in range(len(alive), 1, -1):
        for place in range(count):
            pull[place] = 0.0
        for place in range(1, count):
            tightest = place
            for rival in range(place, count):
                pull[rival] += ties[alive[place - 1], alive[rival]]
                if pull[rival] > pull[tightest]:
                    tightest = rival
            alive[place], alive[tightest] = alive[tightest], alive[place]
            pull[place], pull[tightest] = pull[tightest], pull[place]
        keeper, last = alive[count - 2], alive[count - 1]
        for vertex in range(len(alive)):
            ties[keeper, vertex] += ties[last, vertex]
            ties[vertex, keeper] = ties[keeper, vertex]
            if owner[vertex] == last:
                found[count - 1, vertex] = pull[count - 1] < 2 - 100 * TOLERANCE
                owner[vertex] = keeper
