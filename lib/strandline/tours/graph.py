"""Items to be strung into paths, and the greedy way to string them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from strandline.arrays import Flags, Ints


@dataclass(frozen=True)
class Graph:
    """Edge e joins ports `ends[e]` of two items, and a path that uses it gains `weights[e]`.

    An item has one port that takes two edges, like a probe, or two ports that take one each, like
    the ends of a string. Port p belongs to item `p // ports`.
    """

    items: int
    ports: int
    ends: Ints
    weights: Ints

    @classmethod
    def of(cls, gains: Ints, ports: int = 1) -> Self:
        """From a symmetric matrix over the ports. Edges that gain nothing are left out."""
        ends = np.argwhere(np.triu(gains > 0, 1))
        ends = ends[ends[:, 0] // ports != ends[:, 1] // ports]
        return cls(len(gains) // ports, ports, ends, gains[ends[:, 0], ends[:, 1]].astype(np.int64))

    @property
    def capacity(self) -> int:
        return 2 // self.ports

    def most_edges_in(self, sets: Flags) -> Ints:
        """For rows of flags over the ports: paths have fewer edges than items, and each takes two places."""
        items = sets.reshape(len(sets), self.items, self.ports).any(axis=2).sum(axis=1)
        return np.minimum(items - 1, self.capacity * sets.sum(axis=1) // 2)

    def link(self, ranked: Ints) -> Ints:
        """Those of the edges, taken in turn, that neither overfill a port nor close a cycle."""
        room = [self.capacity] * (self.items * self.ports)
        far_end = list(range(self.items))
        chosen = []
        for edge, (port, other) in zip(ranked.tolist(), self.ends[ranked].tolist()):
            start, end = far_end[port // self.ports], far_end[other // self.ports]
            if room[port] and room[other] and start != other // self.ports:
                room[port] -= 1
                room[other] -= 1
                far_end[start], far_end[end] = end, start
                chosen.append(edge)
        return np.array(chosen, np.int64)

    def walk(self, chosen: Ints) -> Ints:
        """The port by which each item is entered, path after path. First ports are preferred as starts."""
        linked: list[list[int]] = [[] for _ in range(self.items * self.ports)]
        for port, other in self.ends[chosen].tolist():
            linked[port].append(other)
            linked[other].append(port)
        entered: dict[int, int] = {}
        for start in sorted(range(len(linked)), key=lambda port: port % self.ports):
            ahead = [start] if len(linked[start]) < self.capacity else []
            while ahead := [port for port in ahead if port // self.ports not in entered]:
                entered[ahead[0] // self.ports] = ahead[0]
                ahead = linked[ahead[0] ^ (self.ports - 1)]
        return np.array(list(entered.values()), np.int64)
