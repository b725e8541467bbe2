"""The strand and origin on which a finished alignment is shown. They change no column's content."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from strandline.multiple.genomes.blocks import Block, Replicon, Row, side_by_side
from strandline.multiple.genomes.stretch import Molecule, Stretch, mostly_reversed
from strandline.pairwise.align import INFIX, align_pair
from strandline.pairwise.scoring import DNA, cost_scoring

_SAME_ORIGIN = 0.02  # of the circle
_MOST_EDITS = 0.2  # of an origin's sequence
_RECORDS_SEARCHED = 8


class _Start(NamedTuple):
    """The alignment is cut before `column`, and read backwards from there if `reverse`."""

    column: int
    reverse: bool


def find_landmark(molecules: Sequence[Molecule], motif: str) -> Stretch | None:
    """The base with which the motif starts: in an exact copy, or failing that in the closest."""
    strands = [view for molecule in molecules for view in (molecule.whole(), molecule.whole().flipped())]

    def text(view: Stretch) -> str:
        return view.text + (view.text[: len(motif) - 1] if view.molecule.circular else "")

    for view in strands:
        if (offset := text(view).find(motif)) >= 0:
            return view.part(offset, offset + 1)
    best, least = None, _MOST_EDITS * len(motif)
    for view in strands[: 2 * _RECORDS_SEARCHED]:
        codes = DNA.encode(text(view))
        codes[codes == DNA.unknown] = 0  # or the motif would fit any run of N
        found = align_pair(DNA.encode(motif), codes, cost_scoring(DNA), INFIX)
        if -found.score < least:
            best, least = view.part(found.starts[1], found.starts[1] + 1), -found.score
    return best


def in_frame(replicon: Replicon, landmark: Stretch | None, voters: Sequence[Collection[str]]) -> Replicon:
    """From the landmark if it lies here, or else as most of the first group of voters present came."""
    whole = side_by_side(replicon.blocks)
    start = None
    if landmark and landmark.molecule.sample in whole.rows:
        start = _start_at(whole.rows[landmark.molecule.sample], landmark)
    if start is None:
        rows = next(found for group in voters if (found := [r for s, r in whole.rows.items() if s in group]))
        start = _voted_start(rows, whole.width, replicon.circular)
    blocks = _rotated(replicon.blocks, start.column) if replicon.circular else replicon.blocks
    return Replicon(
        [block.flipped() for block in blocks[::-1]] if start.reverse else blocks, replicon.circular
    )


def _start_at(row: Row, base: Stretch) -> _Start | None:
    passed = 0
    for piece in row.pieces:
        if piece.molecule is base.molecule and (offset := piece.offset_of(base.start)) < piece.length:
            reverse = piece.reverse != base.reverse
            return _Start(int(row.columns()[passed + offset]) + reverse, reverse)
        passed += piece.length
    return None


def _voted_start(rows: list[Row], width: int, circular: bool) -> _Start:
    """Where the voters do not agree, the frame stays the one that the bases alone gave."""
    reversed_rows = sum(mostly_reversed(row.pieces) for row in rows)
    if not circular:
        return _Start(0, 2 * reversed_rows > len(rows))
    starts = Counter(start for row in rows if (start := _start_at(row, _first_base(row))))
    columns, strands = np.array(list(starts.elements()), np.int64).reshape(-1, 2).T
    for start in sorted(starts, key=lambda start: (-starts[start], start)):
        apart = np.abs((columns - start.column + width // 2) % width - width // 2)
        if 2 * np.count_nonzero((apart <= _SAME_ORIGIN * width) & (strands == start.reverse)) > len(rows):
            return start
    return _Start(0, reversed_rows == len(rows))


def _first_base(row: Row) -> Stretch:
    return Stretch(max((piece.molecule for piece in row.pieces), key=len), 0, 1)


def _rotated(blocks: list[Block], column: int) -> list[Block]:
    for index, block in enumerate(blocks):
        if column < block.width:
            head, tail = block.part(column, block.width), block.part(0, column)
            return [part for part in (head, *blocks[index + 1 :], *blocks[:index], tail) if part.rows]
        column -= block.width
    return blocks
