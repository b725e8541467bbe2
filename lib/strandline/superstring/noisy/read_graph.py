"""The string graph of long reads in a form that can be edited, and its unbranched paths."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from strandline.overlap.noisy.result import LongOverlaps


@dataclass(frozen=True)
class Path:
    vertices: list[int]
    is_cycle: bool


class ReadGraph:
    """Vertex 2i is read i and 2i + 1 its reverse complement. `out[v][w]` is how far into v that w starts."""

    def __init__(self, found: LongOverlaps) -> None:
        graph = found.graph
        self.hang = found.profile.hang
        self.lengths: list[int] = np.repeat(found.reads.lengths, 2).tolist()
        self.support = np.repeat(np.bincount(graph.holders, found.reads.weights), 2).tolist()
        self.out: dict[int, dict[int, int]] = {
            2 * read + side: {} for read in graph.reads.tolist() for side in (0, 1)
        }
        for source, target, shift in zip(*(column.tolist() for column in graph.arcs)):
            if target != source ^ 1:  # a read that folds back on itself leads nowhere new
                self.out[source][target] = shift
        self.outnumbered = set(graph.forks.vertex[graph.forks.outnumbered > 0].tolist())
        self.parting: dict[int, dict[int, int]] = defaultdict(dict)  # vertex -> read -> shared tail
        for vertex, other, shared, _ in zip(*(column.tolist() for column in graph.forks)):
            self.parting[vertex][other] = max(shared, self.parting[vertex].get(other, 0))

    def into(self, vertex: int) -> list[int]:
        return [mirror ^ 1 for mirror in self.out[vertex ^ 1]]

    def overlap(self, source: int, target: int) -> int:
        return self.lengths[source] - self.out[source][target]

    def remove_arc(self, source: int, target: int) -> None:
        self.out[source].pop(target, None)
        self.out[target ^ 1].pop(source ^ 1, None)

    def remove_reads(self, vertices: list[int]) -> None:
        for vertex in vertices:
            for side in (vertex, vertex ^ 1):
                for target in list(self.out[side]):
                    self.remove_arc(side, target)
            del self.out[vertex], self.out[vertex ^ 1]

    def arcs(self) -> list[tuple[int, int]]:
        return [(source, target) for source, targets in self.out.items() for target in targets]

    def paths(self, may_join: Callable[[int, int], bool] = lambda source, target: True) -> Iterator[Path]:
        """Each maximal unbranched path, on one strand."""
        seen: set[int] = set()

        def onward(vertex: int) -> list[int]:
            walk = []
            while len(self.out[vertex]) == 1:
                (target,) = self.out[vertex]
                if len(self.out[target ^ 1]) > 1 or target >> 1 in seen or not may_join(vertex, target):
                    break
                seen.add(target >> 1)
                walk.append(target)
                vertex = target
            return walk

        for vertex in list(self.out):
            if vertex >> 1 not in seen:
                seen.add(vertex >> 1)
                ahead = onward(vertex)
                vertices = [mirror ^ 1 for mirror in reversed(onward(vertex ^ 1))] + [vertex, *ahead]
                first, last = vertices[0], vertices[-1]
                is_alone = list(self.out[last]) == [first] and self.into(first) == [last]
                yield Path(vertices, is_alone and may_join(last, first))
