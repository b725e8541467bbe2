"""The whole public Python API. Everything else in the package is private and may change."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from strandline.mapping.pqtree import PQTree
from strandline.multiple.methods import align_sequences
from strandline.multiple.reversals import compare_orders
from strandline.superstring.strings.solve import shortest_superstring

__all__ = ["Superstring", "align", "consecutive_order", "reversal_distance", "superstring"]


class Superstring(NamedTuple):
    text: str
    lower_bound: int


def superstring(fragments: Iterable[str], *, both_strands: bool = False) -> Superstring:
    """A short string that contains every fragment, and a length that no such string can be under."""
    found = shortest_superstring(list(fragments), both_strands=both_strands)
    return Superstring(found.text, int(found.solution.lower_bound))


def consecutive_order(clones: Iterable[Iterable[str]], *, circular: bool = False) -> list[str] | None:
    """An order of the probes in which those of each clone stand together, or None if there is none."""
    rows = [set(clone) for clone in clones]
    probes = sorted(set().union(*rows))
    if not probes:
        return []
    column = {probe: index for index, probe in enumerate(probes)}
    tree = PQTree(len(probes), circular)
    if not all(tree.add(sorted(column[probe] for probe in row)) for row in rows):
        return None
    return [probes[index] for index in tree.shape().frontier()]


def align(sequences: Iterable[str], *, alphabet: Literal["dna", "protein"] = "dna") -> list[str]:
    """The sequences in upper case with `-` for gaps, in their order. They must be collinear."""
    return align_sequences([sequence.upper() for sequence in sequences], alphabet)


def reversal_distance(first: Sequence[int], second: Sequence[int], *, circular: bool = False) -> int:
    """The fewest reversals that turn one signed order of genes into the other."""
    return compare_orders(first, second, circular, directed=True).distance
