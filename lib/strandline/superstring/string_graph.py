"""The overlap graph in a form that can be edited. Vertex 2i is segment i, and 2i + 1 its other strand."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from strandline.overlap.graph import Graph, Link, Segment
from strandline.strings.encoding import other_strand


class Arc(NamedTuple):
    target: int
    overlap: int


class StringGraph:
    """`arcs[v]` leave the end of vertex v. Every edit keeps an arc and its mirror image in step."""

    def __init__(self, graph: Graph) -> None:
        self.segments: dict[int, Segment] = {}
        self.arcs: dict[int, list[Arc]] = {}
        self._unused = 0
        for segment in graph.segments:
            self.add(segment)
        for link in graph.links:
            target = 2 * link.target + link.target_reverse
            self.link(2 * link.source + link.source_reverse, Arc(target, link.overlap))

    def frozen(self) -> Graph:
        """The segments in the order of `self.segments`, with each link once."""
        index = {number: position for position, number in enumerate(self.segments)}
        links = [
            Link(index[source >> 1], bool(source & 1), index[target >> 1], bool(target & 1), overlap)
            for source, (target, overlap) in self.links()
        ]
        return Graph(list(self.segments.values()), links)

    def links(self) -> list[tuple[int, Arc]]:
        """Every arc, but not its mirror image."""
        return [
            (source, arc) for source, arcs in self.arcs.items() for arc in arcs if source <= arc.target ^ 1
        ]

    def length(self, vertex: int) -> int:
        return len(self.segments[vertex >> 1].sequence)

    def has_forks(self) -> bool:
        return any(len(arcs) > 1 for arcs in self.arcs.values())

    def is_alone(self, number: int) -> bool:
        return all(arc.target >> 1 == number for arc in self.arcs[2 * number] + self.arcs[2 * number + 1])

    def components(self) -> list[list[int]]:
        """The segments that hang together by links."""
        parts: list[list[int]] = []
        seen = set()
        for first in self.segments:
            if first not in seen:
                seen.add(first)
                parts.append([first])
                for number in parts[-1]:
                    new = {
                        arc.target >> 1 for arc in self.arcs[2 * number] + self.arcs[2 * number + 1]
                    } - seen
                    seen |= new
                    parts[-1] += sorted(new)
        return parts

    def sequence(self, vertex: int) -> str:
        sequence = self.segments[vertex >> 1].sequence
        return other_strand(sequence) if vertex & 1 else sequence

    def spell(self, path: Iterable[Arc]) -> str:
        """What a path adds to the vertex that it leaves."""
        return "".join(self.sequence(target)[overlap:] for target, overlap in path)

    def add(self, segment: Segment) -> int:
        """Returns the new segment's forward vertex."""
        number, self._unused = self._unused, self._unused + 1
        self.segments[number] = segment
        self.arcs[2 * number], self.arcs[2 * number + 1] = [], []
        return 2 * number

    def remove(self, number: int) -> None:
        for vertex in (2 * number, 2 * number + 1):
            self.detach(vertex)
        del self.segments[number], self.arcs[2 * number], self.arcs[2 * number + 1]

    def link(self, source: int, arc: Arc) -> None:
        for start, each in ((source, arc), _mirror(source, arc)):
            if each not in self.arcs[start]:
                self.arcs[start].append(each)

    def unlink(self, source: int, arc: Arc) -> None:
        for start, each in ((source, arc), _mirror(source, arc)):
            if each in self.arcs[start]:
                self.arcs[start].remove(each)

    def detach(self, vertex: int) -> None:
        for arc in list(self.arcs[vertex]):
            self.unlink(vertex, arc)

    def respell(self, vertex: int, sequence: str) -> None:
        sequence = other_strand(sequence) if vertex & 1 else sequence
        self.segments[vertex >> 1] = replace(self.segments[vertex >> 1], sequence=sequence)

    def lay(self, source: int, path: Sequence[Arc]) -> None:
        """Link the two ends of a path through a copy of what lies between them."""
        if len(path) > 1:
            sequence = self.sequence(path[0].target) + self.spell(path[1:-1])
            copy = self.add(_pooled(sequence, [self.segments[arc.target >> 1] for arc in path[:-1]]))
            self.link(source, Arc(copy, path[0].overlap))
            source = copy
        self.link(source, path[-1])

    def compact(self) -> None:
        """Merge every run of segments that offers no choice. A ring stays linked to itself."""
        for number in list(self.segments):
            if number in self.segments:
                behind = self._run(2 * number + 1)
                first = behind[-1].target ^ 1 if behind else 2 * number
                if run := self._run(first):
                    self._merge(first, run)

    def _run(self, start: int) -> list[Arc]:
        run, vertex = [], start
        while len(self.arcs[vertex]) == 1:
            arc = self.arcs[vertex][0]
            if len(self.arcs[arc.target ^ 1]) > 1 or arc.target >> 1 in (start >> 1, vertex >> 1):
                break
            run.append(arc)
            vertex = arc.target
        return run

    def _merge(self, first: int, run: Sequence[Arc]) -> None:
        last = run[-1].target
        numbers = [first >> 1, *(arc.target >> 1 for arc in run)]
        parts = [self.segments[number] for number in numbers]
        merged = self.add(_pooled(self.sequence(first) + self.spell(run), parts))
        renamed = {first: merged, last ^ 1: merged ^ 1}
        for old, new in ((last, merged), (first ^ 1, merged ^ 1)):
            for target, overlap in list(self.arcs[old]):
                self.link(new, Arc(renamed.get(target, target), overlap))
        for number in numbers:
            self.remove(number)


def _mirror(source: int, arc: Arc) -> tuple[int, Arc]:
    return arc.target ^ 1, Arc(source ^ 1, arc.overlap)


def _pooled(sequence: str, parts: Sequence[Segment]) -> Segment:
    """A segment with the reads of all its parts."""
    lengths = [len(part.sequence) for part in parts]
    return replace(
        parts[0],
        sequence=sequence,
        depth=sum(part.depth * length for part, length in zip(parts, lengths)) / sum(lengths),
        reads=sum(part.reads for part in parts),
        weakest=min(part.weakest for part in parts),
    )
