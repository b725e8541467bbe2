"""An alignment as a layout: a rows x columns table that is true where a row has its next letter.

Two alignments are joined by steps, one for each column of the result: BOTH give it a column, or only
the FIRST or the SECOND.
"""

from collections.abc import Sequence

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.pairwise.fronts import BOTH, FIRST, SECOND
from strandline.pairwise.scoring import GAP
from strandline.strings.encoding import as_bytes
from strandline.strings.packed import offsets_of


def fill(layout: Flags, sequences: Sequence[Codes], gap: int) -> Codes:
    rows = np.full(layout.shape, gap, np.uint8)
    for row, present, sequence in zip(rows, layout, sequences):
        row[present] = sequence
    return rows


def stack(blocks: Sequence[Codes], columns: Sequence[Ints], gap: int) -> Codes:
    """The rows of all blocks, each block spread over its own, rising columns."""
    starts = offsets_of([len(block) for block in blocks])
    rows = np.full((starts[-1], 1 + max(own[-1] for own in columns)), gap, np.uint8)
    for start, block, own in zip(starts, blocks, columns):
        rows[start : start + len(block), own] = block
    return rows


def spell(layout: Flags, texts: Sequence[str]) -> list[str]:
    rows = fill(layout, [as_bytes(text) for text in texts], ord(GAP))
    return [row.tobytes().decode("ascii") for row in rows]


def places(steps: Codes) -> tuple[Ints, Ints]:
    """The columns of the result that the first alignment's columns go to, and the second's."""
    return np.flatnonzero(steps != SECOND), np.flatnonzero(steps != FIRST)


def paired_columns(steps: Codes) -> tuple[Ints, Ints]:
    """The columns of the first alignment that are paired, and their partners in the second."""
    return np.flatnonzero(steps[steps != SECOND] == BOTH), np.flatnonzero(steps[steps != FIRST] == BOTH)


def steps_between(in_first: Flags, in_second: Flags) -> Codes:
    return (FIRST * ~in_second + SECOND * ~in_first).astype(np.uint8)
