"""The clones x probes matrix of a sample, with what became of each row."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from strandline.mapping.matrix import BinaryMatrix
from strandline.mapping.scaffolding.links import Source


class Verdict(StrEnum):
    ACCEPTED = "accepted"
    CLOSES = "closes_circle"
    REJECTED = "rejected"
    AMBIGUOUS = "ambiguous"
    OVERRULED = "overruled"
    WEAK = "weak"


@dataclass(frozen=True)
class Clone:
    """`conflict` lists the other rows with which this one cannot hold on a line."""

    source: Source
    ends: tuple[int, ...]
    verdict: Verdict = Verdict.ACCEPTED
    support: float = 1
    conflict: tuple[int, ...] = ()
    name: str = ""


@dataclass(frozen=True)
class CloneMatrix:
    """`probes` are contig ends, ascending. `order` holds the same ends as they lie on the map."""

    probes: list[int]
    clones: list[Clone]
    order: list[int]

    def hits(self) -> BinaryMatrix:
        return rows_over(self.probes, self.clones)

    def disjoint_conflicts(self) -> list[list[int]]:
        """Sets of two-probe rows, with no row in two sets, that cannot all be whole in any order.

        A ring is one kind, and three rows that give one probe three neighbours are the other. Each
        set costs a block more than it has rows, so rows plus sets is a lower bound on the blocks.
        """
        conflicts = []
        used: set[int] = set()
        for row, clone in enumerate(self.clones):
            ring = [*clone.conflict, row]
            if clone.verdict == Verdict.CLOSES and clone.conflict and used.isdisjoint(ring):
                conflicts.append(ring)
                used.update(ring)
        towards: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for row, clone in enumerate(self.clones):
            for end, other in (clone.ends, clone.ends[::-1]) if len(clone.ends) == 2 else ():
                towards[end][other].append(row)
        for bundles in towards.values():
            while len(spare := [left[0] for rows in bundles.values() if (left := _unused(rows, used))]) >= 3:
                conflicts.append(spare[:3])
                used.update(spare[:3])
        return conflicts


def rows_over(probes: Sequence[int], clones: Sequence[Clone]) -> BinaryMatrix:
    column = {end: number for number, end in enumerate(probes)}
    return BinaryMatrix.of(len(probes), [[column[end] for end in clone.ends] for clone in clones])


def unlinked_matrix(contigs: Sequence[int]) -> CloneMatrix:
    """Only the row that keeps each contig's two ends together."""
    clones = [Clone(Source.CONTIG, (2 * contig, 2 * contig + 1)) for contig in contigs]
    probes = [end for clone in clones for end in clone.ends]
    return CloneMatrix(probes, clones, probes)


def _unused(rows: list[int], used: set[int]) -> list[int]:
    return [row for row in rows if row not in used]
