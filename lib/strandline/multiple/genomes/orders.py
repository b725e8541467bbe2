"""The signed order of the shared blocks along each genome, and the reversals between genomes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from strandline.multiple.genomes.blocks import GenomeAlignment
from strandline.multiple.genomes.stretch import Molecule
from strandline.multiple.reversals import Comparison, compare_orders

_MOST_FOR_ALL_PAIRS = 40
_NEAR_A_JOIN = 300  # how far from a breakpoint a block's end may have been drawn


class Fragment(NamedTuple):
    """Blocks, numbered from 1 and negative if reversed, that the sample's own data put in this order."""

    molecule: Molecule
    blocks: tuple[int, ...]
    circular: bool
    name: str = ""  # the sample's, numbered if it has several fragments


def block_orders(
    alignment: GenomeAlignment, borrowed: Mapping[tuple[str, str], Sequence[tuple[int, int]]]
) -> list[Fragment]:
    """`borrowed` holds, by sample and record, the ranges that were joined on the word of relatives alone."""
    visits: defaultdict[Molecule, list[tuple[int, int, int]]] = defaultdict(list)
    for number, block in enumerate(alignment.blocks, 1):
        if len(block.rows) > 1 or len(alignment.rows) == 1:
            for row in block.rows.values():
                piece = max(row.pieces, key=lambda piece: piece.length)
                signed = -number if piece.reverse else number
                visits[piece.molecule].append((piece.start, piece.start + piece.length, signed))
    by_sample: defaultdict[str, list[Fragment]] = defaultdict(list)
    for molecule in filter(visits.__contains__, alignment.molecules):
        joins = borrowed.get((molecule.sample, molecule.name), [])
        by_sample[molecule.sample] += _fragments(molecule, sorted(visits[molecule]), joins)
    return [
        fragment._replace(name=f"{sample}:{number}" if len(own) > 1 else sample)
        for sample, own in by_sample.items()
        for number, fragment in enumerate(own, 1)
    ]


def compare_fragments(fragments: Sequence[Fragment]) -> list[tuple[str, str, Comparison]]:
    """Pairs from different samples that share two blocks or more.

    Of many fragments, one stands for all with its order; of many orders, each meets only the longest.
    """
    fragments = [fragment for fragment in fragments if len(fragment.blocks) > 1]
    if len(fragments) > _MOST_FOR_ALL_PAIRS:
        fragments = list({_arrangement(fragment): fragment for fragment in fragments[::-1]}.values())[::-1]
    pairs = (
        list(combinations(fragments, 2))
        if len(fragments) <= _MOST_FOR_ALL_PAIRS
        else _with_longest(fragments)
    )
    return [
        (
            first.name,
            second.name,
            compare_orders(first.blocks, second.blocks, first.circular or second.circular),
        )
        for first, second in pairs
        if first.molecule.sample != second.molecule.sample and len(_shared(first, second)) > 1
    ]


def _shared(first: Fragment, second: Fragment) -> set[int]:
    return set(map(abs, first.blocks)) & set(map(abs, second.blocks))


def _arrangement(fragment: Fragment) -> tuple[bool, tuple[int, ...]]:
    """The same for any strand and, on a circle, any origin."""
    blocks = fragment.blocks
    readings = [blocks, tuple(-block for block in reversed(blocks))]
    if fragment.circular:
        readings = [each[(start := each.index(min(each))) :] + each[:start] for each in readings]
    return fragment.circular, min(readings)


def _with_longest(fragments: Sequence[Fragment]) -> list[tuple[Fragment, Fragment]]:
    longest_with = {
        abs(block): each for each in sorted(fragments, key=lambda f: len(f.blocks)) for block in each.blocks
    }
    return [(longest_with[abs(fragment.blocks[0])], fragment) for fragment in fragments]


def _fragments(
    molecule: Molecule, visits: list[tuple[int, int, int]], joins: Sequence[tuple[int, int]]
) -> list[Fragment]:
    size = len(molecule)
    joins = [(start + turn, end + turn) for start, end in joins for turn in (0, size)]
    next_starts = [start for start, _, _ in visits[1:]] + [visits[0][0] + size]
    runs: list[list[int]] = [[]]
    for (_, end, block), next_start in zip(visits, next_starts):
        runs[-1].append(block)
        if any(first <= next_start + _NEAR_A_JOIN and last >= end - _NEAR_A_JOIN for first, last in joins):
            runs.append([])
    is_closed = molecule.circular and molecule.closed is not False
    if is_closed and len(runs) > 1:
        return [Fragment(molecule, tuple(run), False) for run in [runs[-1] + runs[0], *runs[1:-1]]]
    return [Fragment(molecule, tuple(run), is_closed) for run in runs if run]
