"""What the superstring stage makes of a sample's reads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from strandline.arrays import Floats
from strandline.overlap.graph import Link


@dataclass(frozen=True)
class Contig:
    """`coverage` is the sample's depth at each base. A circle has no doubled end."""

    sequence: str
    circular: bool
    coverage: Floats

    @property
    def depth(self) -> float:
        return float(self.coverage.mean(dtype=float))


class Allele(NamedTuple):
    """A minority of reads have `minor` where the contig has `major`, from the 0-based `position` on."""

    contig: int
    position: int
    major: str
    minor: str
    frequency: float
    depth: float


@dataclass(frozen=True)
class Assembly:
    """`links` are the joins left open, `passes` the figures for stats.json. Contigs go by their index."""

    contigs: list[Contig]
    links: list[Link] = field(default_factory=list)
    alleles: list[Allele] = field(default_factory=list)
    passes: dict[str, Any] = field(default_factory=dict)

    def keeping(self, numbers: Sequence[int]) -> "Assembly":
        """These contigs, in this order, with their links and alleles."""
        index = {old: new for new, old in enumerate(numbers)}
        links = [
            link._replace(source=index[link.source], target=index[link.target])
            for link in self.links
            if link.source in index and link.target in index
        ]
        alleles = [each._replace(contig=index[each.contig]) for each in self.alleles if each.contig in index]
        return Assembly([self.contigs[old] for old in numbers], sorted(links), sorted(alleles), self.passes)

    def longest_first(self) -> "Assembly":
        keys = [(-len(contig.sequence), contig.sequence) for contig in self.contigs]
        return self.keeping(sorted(range(len(keys)), key=keys.__getitem__))
