"""Scaffolds: contigs and bridges laid end to end."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.clones import CloneMatrix
from strandline.mapping.scaffolding.parts import Gap, Join, Part, Piece, bases_of


class PlacedJoin(NamedTuple):
    """`start:end` is the stretch of the scaffold between the two contigs."""

    join: Join
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Scaffold:
    parts: list[Part]
    sequence: str
    circular: bool
    joins: list[PlacedJoin] = field(default_factory=list)


class Redundant(NamedTuple):
    """A contig with no place of its own, whose bases a scaffold has within `start:end`."""

    contig: int
    scaffold: Scaffold
    start: int
    end: int


@dataclass(frozen=True)
class GenomeMap:
    """The scaffolds come longest first."""

    scaffolds: list[Scaffold]
    matrix: CloneMatrix
    redundant: list[Redundant] = field(default_factory=list)


def alone(assembly: Assembly, contig: int) -> Scaffold:
    whole = assembly.contigs[contig]
    return Scaffold([Piece(2 * contig)], whole.sequence, bool(whole.circular))


def longest_first(scaffolds: Sequence[Scaffold]) -> list[Scaffold]:
    return sorted(scaffolds, key=lambda scaffold: -len(scaffold.sequence))


def lay_out(assembly: Assembly, entries: Sequence[int], joins: Sequence[Join]) -> Scaffold:
    """Join i follows contig i. With as many joins as contigs, the last closes a circle."""
    circular = len(joins) == len(entries)
    skips = [joins[-1].bridge.skip if circular else 0, *(join.bridge.skip for join in joins)]
    drops = [*(join.bridge.drop for join in joins), 0]
    pieces = list(map(Piece, entries, skips, drops))
    carried: list[Part] = []
    if circular and joins[-1].bridge.parts and isinstance(joins[-1].bridge.parts[-1], Gap):
        # A record must not end in a gap, so this circle is opened within its first contig.
        entry, skip, drop = pieces[0]
        middle = (skip + assembly.length(entry) - drop) // 2
        pieces[0], carried = Piece(entry, middle, drop), [Piece(entry, skip, assembly.length(entry) - middle)]
    parts: list[Part] = []
    placed, position = [], 0
    for number, piece in enumerate(pieces):
        between = joins[number].bridge.parts if number < len(joins) else ()
        start = position + len(bases_of(assembly, piece))
        position = start + sum(len(bases_of(assembly, part)) for part in between)
        parts += [piece, *between]
        placed += [PlacedJoin(join, start, position) for join in joins[number : number + 1]]
    parts = [part for part in parts + carried if bases_of(assembly, part)]
    return Scaffold(parts, "".join(bases_of(assembly, part) for part in parts), circular, placed)
