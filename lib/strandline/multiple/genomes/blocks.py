"""Aligned blocks, and joining those that every genome passes in the same order."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from strandline.arrays import Ints
from strandline.multiple.genomes.stretch import Molecule, Stretch, coalesced, turned_over
from strandline.pairwise.scoring import GAP
from strandline.strings.encoding import as_bytes, other_strand


class Row(NamedTuple):
    """`text` spells the pieces in order, with gaps."""

    pieces: list[Stretch]
    text: str

    def columns(self) -> Ints:
        """The column of each base."""
        return np.flatnonzero(as_bytes(self.text) != ord(GAP))

    def placed_pieces(self) -> list[tuple[Stretch, int, int]]:
        """Pieces that pass no record's end, each with its first column and the one after its last."""
        pieces = [part for piece in self.pieces for part in piece.unwrapped()]
        columns, ends = self.columns(), accumulate(piece.length for piece in pieces)
        return [(p, int(columns[end - p.length]), int(columns[end - 1]) + 1) for p, end in zip(pieces, ends)]

    def part(self, start: int, end: int) -> "Row":
        text = self.text[start:end]
        first = start - self.text.count(GAP, 0, start)
        last = first + len(text) - text.count(GAP)
        pieces = []
        for piece in self.pieces:
            if max(first, 0) < min(last, piece.length):
                pieces.append(piece.part(max(first, 0), min(last, piece.length)))
            first, last = first - piece.length, last - piece.length
        return Row(pieces, text)


@dataclass(frozen=True)
class Block:
    """A row for each sample that has bases in the block."""

    rows: dict[str, Row]

    @property
    def width(self) -> int:
        return len(next(iter(self.rows.values())).text)

    def part(self, start: int, end: int) -> "Block":
        parts = {sample: row.part(start, end) for sample, row in self.rows.items()}
        return Block({sample: row for sample, row in parts.items() if row.pieces})

    def flipped(self) -> "Block":
        return Block(
            {s: Row(turned_over(row.pieces), other_strand(row.text)) for s, row in self.rows.items()}
        )


@dataclass(frozen=True)
class Replicon:
    blocks: list[Block]
    circular: bool


@dataclass(frozen=True)
class GenomeAlignment:
    """`molecules` are all the records, by sample. Those in no block share nothing with the family."""

    replicons: list[Replicon]
    molecules: list[Molecule]
    method: str
    distinct: int

    @property
    def blocks(self) -> list[Block]:
        return [block for replicon in self.replicons for block in replicon.blocks]

    @cached_property
    def rows(self) -> dict[str, Row]:
        return side_by_side(self.blocks).rows

    @property
    def block_starts(self) -> list[int]:
        return [0, *accumulate(block.width for block in self.blocks[:-1])]

    @property
    def unplaced(self) -> list[Molecule]:
        """Records of aligned samples that are in no block."""
        placed = {piece.molecule for row in self.rows.values() for piece in row.pieces}
        return [each for each in self.molecules if each.sample in self.rows and each not in placed]


def side_by_side(blocks: Sequence[Block]) -> Block:
    """One block, with gaps where a sample is absent from a part."""
    absent = [Row([], GAP * block.width) for block in blocks]
    rows = {}
    for sample in sorted({sample for block in blocks for sample in block.rows}):
        parts = [block.rows.get(sample, gaps) for block, gaps in zip(blocks, absent)]
        pieces = coalesced(piece for part in parts for piece in part.pieces)
        rows[sample] = Row(pieces, "".join(part.text for part in parts))
    return Block(rows)


def join_collinear(replicon: Replicon) -> Replicon:
    """Neighbours are joined unless some genome has both, and goes elsewhere between them."""
    groups: list[list[Block]] = [[]]
    latest: dict[str, Stretch] = {}
    for block in replicon.blocks:
        steps = ((latest[sample], row.pieces[0]) for sample, row in block.rows.items() if sample in latest)
        if not all(_leads_to(before, after, replicon.circular) for before, after in steps):
            groups.append([])
            latest = {}
        groups[-1].append(block)
        latest |= {sample: row.pieces[-1] for sample, row in block.rows.items()}
    return Replicon([side_by_side(group) for group in groups], replicon.circular)


def _leads_to(before: Stretch, after: Stretch, on_circle: bool) -> bool:
    """The end of a contig may well be followed by the start of another or, on a circle, by its own."""
    at_tips = before.tail.is_tip and after.head.is_tip
    return before.tail == after.head or (at_tips and (on_circle or before.molecule is not after.molecule))
