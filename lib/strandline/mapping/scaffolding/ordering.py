"""The physical map: clones go into a PQ-tree by trust, and what the tree forces is joined."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from strandline.mapping.conflict import minimal_conflict
from strandline.mapping.pqtree import PQTree
from strandline.mapping.scaffolding.clones import Clone, CloneMatrix, Verdict, rows_over, unlinked_matrix
from strandline.mapping.scaffolding.links import Link, Source, by_end


class PhysicalMap:
    """One linear tree holds every replicon. A row that would close a chain on itself is kept beside it.

    `partner` gives the end that each joined end is joined to.
    """

    def __init__(self, anchors: Collection[int], may_close: bool) -> None:
        start = unlinked_matrix(sorted(anchors))
        self.anchors = anchors
        self.partner: dict[int, int] = {}
        self._may_close = may_close
        self._probes, self._clones = start.probes, start.clones
        self._column = {end: number for number, end in enumerate(self._probes)}
        self._tree = PQTree(len(self._probes))
        self._tree.add_all(start.hits())
        self._row_joining = {clone.ends: row for row, clone in enumerate(self._clones)}
        self._evidence: dict[tuple[int, int], list[Link]] = defaultdict(list)
        self._closing_row: dict[int, int] = {}  # for each end in a ring

    def offer(self, links: Sequence[Link], dominance: float = 1) -> None:
        """Add links of one source, the best supported first, but none that a rival comes near."""
        at = by_end(links)
        for link in sorted(links, key=lambda link: (-link.support, link.ends)):
            rivals = [other for end in link.ends for other in at[end] if other.ends != link.ends]
            contested = any(
                self.is_open(other) and dominance * other.support > link.support for other in rivals
            )
            if contested and self.is_open(link):
                self.set_aside(link, Verdict.AMBIGUOUS)
                continue
            self.add(Clone(link.source, link.ends, support=link.support))
            if self.partner.get(link.first) == link.second:
                self._evidence[link.ends].append(link)

    def set_aside(self, link: Link, verdict: Verdict) -> None:
        self._clones.append(Clone(link.source, link.ends, verdict, link.support))

    def add(self, clone: Clone) -> None:
        verdict, conflict = self._judge(clone)
        row = len(self._clones)
        self._clones.append(replace(clone, verdict=verdict, conflict=tuple(conflict)))
        if len(clone.ends) == 2 and verdict in (Verdict.ACCEPTED, Verdict.CLOSES):
            first, second = clone.ends
            if verdict == Verdict.CLOSES and first not in self.partner:
                self._closing_row.update(dict.fromkeys(self.chain_from(first), row))
            self.partner[first], self.partner[second] = second, first
            self._row_joining.setdefault(clone.ends, row)

    def join_forced(self) -> None:
        """Join the ends that are neighbours in every order, though no one clone holds just the two."""
        for left, right in self._tree.shape().forced_adjacencies():
            first, second = self._probes[left], self._probes[right]
            if first != second ^ 1 and first not in self.partner and second not in self.partner:
                self.partner[first], self.partner[second] = second, first
                self._evidence[first, second].append(Link(first, second, Source.HYBRIDIZATION))

    def is_open(self, link: Link) -> bool:
        return link.first not in self.partner and link.second not in self.partner

    def evidence(self, end: int) -> list[Link]:
        """The links behind an end's join as seen from it, the most trusted first."""
        other = self.partner[end]
        links = self._evidence[min(end, other), max(end, other)]
        return [link.seen_from(end) for link in links] or [Link(end, other, Source.HYBRIDIZATION)]

    def chain_from(self, entry: int) -> Iterator[int]:
        """The ends passed on entering a contig here and following the joins, once round at most."""
        end: int | None = entry
        while end is not None:
            yield from (end, end ^ 1)
            following = self.partner.get(end ^ 1)
            end = None if following == entry else following

    def far_end(self, end: int) -> int:
        """The other extremity of the chain that a free end belongs to."""
        return list(self.chain_from(end))[-1]

    def matrix(self) -> CloneMatrix:
        order = [self._probes[column] for column in self._tree.shape().frontier()]
        return CloneMatrix(self._probes, self._clones, order)

    def _judge(self, clone: Clone) -> tuple[Verdict, list[int]]:
        ends = clone.ends
        rings = {self._closing_row.get(end, -1) for end in ends}
        if len(rings) > 1:
            return Verdict.REJECTED, sorted(rings - {-1})
        if len(ends) == 2 and (settled := self._judge_pair(*ends)):
            return settled
        if self._tree.add([self._column[end] for end in ends]):
            return Verdict.ACCEPTED, []
        rows = [row for row, each in enumerate(self._clones) if each.verdict == Verdict.ACCEPTED]
        found = minimal_conflict(rows_over(self._probes, [*(self._clones[row] for row in rows), clone]))
        return Verdict.REJECTED, [rows[at] for at in found.rows[:-1]] if found else []

    def _judge_pair(self, first: int, second: int) -> tuple[Verdict, list[int]] | None:
        """The verdict on two ends, where the joins so far give it without a search."""
        if self.partner.get(first) == second:
            earlier = self._closing_row.get(first)
            if earlier is not None and self._clones[earlier].ends == (first, second):
                return Verdict.CLOSES, list(self._clones[earlier].conflict)
            return None
        if first == second ^ 1 and (first in self.partner or second in self.partner):
            return Verdict.OVERRULED, []
        for end in (first, second):
            if end in self.partner and (rows := self._rows_along([end ^ 1, end, self.partner[end]])):
                return Verdict.REJECTED, rows
        if first not in self.partner and self.far_end(first) == second:
            ring = self._rows_along(list(self.chain_from(first))) if first != second ^ 1 else []
            return (Verdict.CLOSES if self._may_close else Verdict.OVERRULED), ring
        return None

    def _rows_along(self, ends: list[int]) -> list[int]:
        """The two-probe row for each step; none if a step was only forced by wider rows."""
        steps = [(min(pair), max(pair)) for pair in pairwise(ends)]
        known = all(step in self._row_joining for step in steps)
        return sorted({self._row_joining[step] for step in steps}) if known else []
