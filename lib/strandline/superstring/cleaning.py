"""Take errors and variants out of the graph. A segment is always weighed against its own rivals."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice

import edlib

from strandline.superstring.string_graph import Arc, StringGraph

_SHORT = 4  # read lengths; in a segment this short, the rarest k-mer tells its support
_FEW_READS = 3
_CHIMERA_LEAD = 5
_MINOR_LEAD = 3  # a lead that the copies of a repeat seldom have over each other
_DIVERGENCE = 0.1
_LONGEST_VARIANT = 20_000
_LONGEST_INDEL = 40
_DETOUR_STEPS = 200
_MOST_ROUNDS = 8
_THICKET = 12  # more arcs than this at one place come from a family of repeats, not from variants
_FAR_SHORTER = 0.6


class Cleaner:
    """Edits `graph`, and counts in `removed` what each pass took."""

    def __init__(self, graph: StringGraph, read_length: int) -> None:
        self.graph = graph
        self.read_length = read_length
        self.short_length = _SHORT * read_length
        self.removed: Counter[str] = Counter(tips=0, chimeras=0, short_overlaps=0, bubbles=0)

    def clean(self, even_bubbles: bool) -> None:
        """Run the passes until none finds more. Even bubbles may be copies of a repeat, so they can wait."""
        lead = 1 if even_bubbles else _MINOR_LEAD
        for _ in range(_MOST_ROUNDS):
            before = self.removed.total()
            self._sweep("chimeras", self._is_chimera)
            self._open_hairpins()
            self._sweep("tips", self._is_tip)
            self.drop_short_overlaps(_FAR_SHORTER)
            self._sweep("bubbles", lambda vertex: self._is_variant(vertex, lead))
            if self.removed.total() == before:
                return

    def drop_short_overlaps(self, share: float) -> None:
        """An overlap that is outdone at both of its ends comes from a repeat that reads span."""
        arcs = self.graph.arcs
        for source, arc in sorted(self.graph.links(), key=lambda link: link[1].overlap):
            if all(
                arc.overlap < share * max(rival.overlap for rival in arcs[end])
                for end in (source, arc.target ^ 1)
            ):
                self.graph.unlink(source, arc)
                self.removed["short_overlaps"] += 1
        self.graph.compact()

    def follow_majority(self) -> None:
        """In a population, of the ways on from a fork that spell nearly the same, keep the best supported."""
        graph = self.graph
        for fork in [vertex for vertex, arcs in graph.arcs.items() if len(arcs) > 1]:
            kept: list[str] = []
            ways = {arc: self._look_ahead(arc) for arc in graph.arcs[fork]}
            for arc in sorted(ways, key=lambda arc: (-len(ways[arc]), -self._support(arc.target))):
                if any(start_alike(ways[arc], other) for other in kept):
                    graph.unlink(fork, arc)
                    self.removed["bubbles"] += 1
                else:
                    kept.append(ways[arc])
        graph.compact()

    def _look_ahead(self, arc: Arc) -> str:
        spelled = self.graph.spell([arc])
        while len(spelled) < self.short_length and (onward := self.graph.arcs[arc.target]):
            arc = max(onward, key=lambda each: self._support(each.target))
            spelled += self.graph.spell([arc])
        return spelled[: self.short_length]

    def _open_hairpins(self) -> None:
        """A few reads that turn round at an end and run back into it keep only their way in."""
        graph = self.graph
        for number in graph.segments:
            ends = [
                (arc.overlap, end, arc) for end in (2 * number, 2 * number + 1) for arc in graph.arcs[end]
            ]
            stems = {arc.target for _, _, arc in ends}
            is_loop = len(stems) == 1 and len({end for _, end, _ in ends}) == 2 and self._is_short(2 * number)
            if is_loop and _CHIMERA_LEAD * self._support(2 * number) <= self._support(stems.pop()):
                graph.unlink(*min(ends)[1:])
                self.removed["chimeras"] += 1

    def _sweep(self, name: str, is_doomed: Callable[[int], bool]) -> None:
        """Weakest first, so that of two rivals the stronger stays."""
        segments = self.graph.segments
        for number in sorted(
            segments, key=lambda number: (self._support(2 * number), segments[number].reads)
        ):
            if is_doomed(2 * number) or is_doomed(2 * number + 1):
                self.graph.remove(number)
                self.removed[name] += 1
        self.graph.compact()

    def _is_short(self, vertex: int) -> bool:
        return self.graph.length(vertex) <= self.short_length

    def _support(self, vertex: int) -> float:
        segment = self.graph.segments[vertex >> 1]
        return segment.weakest if self._is_short(vertex) else max(segment.depth / 2, segment.weakest)

    def _rivals(self, vertex: int) -> Iterator[list[int]]:
        """For each vertex that leads into this one, where else it leads."""
        arcs = self.graph.arcs
        for back in arcs[vertex ^ 1]:
            if back.target >> 1 != vertex >> 1:
                yield [other for other, _ in arcs[back.target ^ 1] if other >> 1 != vertex >> 1]

    def _is_tip(self, vertex: int) -> bool:
        """A short dead end, where every way in has a better way on."""
        graph = self.graph
        if any(arc.target != vertex ^ 1 for arc in graph.arcs[vertex]) or graph.is_alone(vertex >> 1):
            return False
        reads = graph.segments[vertex >> 1].reads
        overhang = graph.length(vertex) - max(arc.overlap for arc in graph.arcs[vertex ^ 1])
        if overhang > self.read_length and reads > _FEW_READS:
            return False

        def is_better(other: int) -> bool:
            return graph.segments[other >> 1].reads >= reads or self._support(other) >= self._support(vertex)

        return all(any(map(is_better, others)) for others in self._rivals(vertex))

    def _is_chimera(self, vertex: int) -> bool:
        """A short segment that far fewer reads bear out than its rivals, on every side."""
        if vertex & 1 or not self._is_short(vertex) or self.graph.is_alone(vertex >> 1):
            return False
        rivals = chain(self._rivals(vertex), self._rivals(vertex ^ 1))
        needed = _CHIMERA_LEAD * self._support(vertex)
        return all(any(self._support(other) >= needed for other in others) for others in rivals)

    def _is_variant(self, vertex: int, lead: float) -> bool:
        """Whether a better supported path from the same fork spells nearly the same."""
        graph = self.graph
        in_thicket = len(graph.arcs[vertex]) + len(graph.arcs[vertex ^ 1]) > _THICKET
        if in_thicket or graph.length(vertex) > _LONGEST_VARIANT or self._strands_others(vertex):
            return False
        for back in graph.arcs[vertex ^ 1]:
            fork = back.target ^ 1
            if 1 < len(graph.arcs[fork]) <= _THICKET and fork >> 1 != vertex >> 1:
                own = Arc(vertex, back.overlap)
                detours = self._detours(fork, own, lead * self._support(vertex))
                if any(self._spells_alike(own, detour) for detour in islice(detours, _THICKET)):
                    return True
        return False

    def _strands_others(self, vertex: int) -> bool:
        """Whether a long neighbour has no other way on."""
        arcs = self.graph.arcs
        return any(
            len(arcs[arc.target ^ 1]) == 1 and not self._is_short(arc.target)
            for arc in arcs[vertex] + arcs[vertex ^ 1]
        )

    def _detours(self, fork: int, own: Arc, support: float) -> Iterator[list[Arc]]:
        """Paths around `own` that end in one of its successors or, if it has none, reach as far."""
        graph = self.graph
        goals = {arc.target for arc in graph.arcs[own.target]}
        reach = graph.length(own.target) - own.overlap
        waiting: list[tuple[list[Arc], int]] = [([], 0)]
        steps = 0
        while waiting and steps < _DETOUR_STEPS:
            path, spelled = waiting.pop()
            onward = graph.arcs[path[-1].target if path else fork]
            steps += 1 + len(onward)
            if path and not goals and (spelled >= reach or not onward):
                yield path
                continue
            for arc in sorted(onward, key=lambda arc: self._support(arc.target)):
                if path and arc.target in goals:
                    yield [*path, arc]
                elif arc.target >> 1 != own.target >> 1:
                    near = spelled - arc.overlap <= reach + _LONGEST_INDEL
                    if near and self._support(arc.target) >= support:
                        waiting.append(([*path, arc], spelled + graph.length(arc.target) - arc.overlap))

    def _spells_alike(self, own: Arc, detour: list[Arc]) -> bool:
        graph = self.graph
        ours = graph.spell([own])
        rejoining = [arc for arc in graph.arcs[own.target] if arc.target == detour[-1].target]
        if not rejoining:
            theirs = graph.spell(detour)[: len(ours) + _LONGEST_INDEL]
            return _within(ours, theirs, "SHW", int(_DIVERGENCE * len(ours)) + 1)
        # Both are spelled up to the same base of the vertex where they meet.
        overlaps = rejoining[0].overlap, detour[-1].overlap
        shared = graph.sequence(detour[-1].target)[: max(overlaps)]
        ours, theirs = ours + shared[overlaps[0] :], graph.spell(detour[:-1]) + shared[overlaps[1] :]
        return _within(ours, theirs, "NW", max(int(_DIVERGENCE * len(ours)), _LONGEST_INDEL))


def start_alike(one: str, other: str) -> bool:
    """Whether the shorter is a variant of the longer one's start. Unrelated DNA differs by about half."""
    shorter, longer = sorted((one, other), key=len)
    return not shorter or _within(shorter, longer, "SHW", len(shorter) // 4 + 2)


def _within(one: str, other: str, mode: str, edits: int) -> bool:
    return edlib.align(one, other, mode=mode, k=edits)["editDistance"] >= 0
