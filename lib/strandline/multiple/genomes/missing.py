"""Which gaps mean that a genome's bases are unknown, rather than that it has none."""

import re
from collections.abc import Iterator

import numpy as np

from strandline.arrays import Ints
from strandline.multiple.genomes.blocks import Row
from strandline.multiple.genomes.islands import ISLAND
from strandline.multiple.genomes.stretch import Molecule, bases_in, text_of
from strandline.pairwise.scoring import GAP, Alphabet
from strandline.strings.encoding import as_bytes

_SCAFFOLD_GAP = 10  # unknown letters in a row, whose number is only a guess
_SLIDE = 10  # an aligner may put a gap this many bases from the break that causes it
_OPEN_CIRCLE = 100  # a shorter gap at the ends of a circle is an ordinary deletion


def missing_ranges(row: Row, alphabet: Alphabet) -> Ints:
    """The start and end column of each run of gaps that is very long, or lies at a break in the genome."""
    is_gap = as_bytes(row.text) == ord(GAP)
    gaps = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2)
    widths = gaps[:, 1] - gaps[:, 0]
    offsets = gaps[:, 1] - np.cumsum(widths)
    missing = widths >= ISLAND
    for first, last, least_width in _breaks(row, alphabet):
        near = slice(np.searchsorted(offsets, first), np.searchsorted(offsets, last, side="right"))
        missing[near] |= widths[near] >= least_width
    return gaps[missing]


def _breaks(row: Row, alphabet: Alphabet) -> Iterator[tuple[int, int, int]]:
    """Ranges of offsets among the row's bases, each with the least width of a gap that is unknown there."""
    unknown = alphabet.letters[alphabet.unknown]
    for found in re.finditer(f"{unknown * _SCAFFOLD_GAP}+", text_of(row.pieces)):
        yield found.start(), found.end(), 1
    pieces = [part for piece in row.pieces for part in piece.unwrapped()]
    offset = 0
    for before, after in zip([pieces[-1], *pieces], pieces):
        least_width = _least_width(after.molecule, after.head.position) if before.tail == after.head else 1
        if offset:
            yield offset - _SLIDE, offset + _SLIDE, least_width
        else:
            for end in (0, bases_in(pieces)):
                yield end, end, least_width
                yield end - _SLIDE, end + _SLIDE, max(least_width, _OPEN_CIRCLE)
        offset += after.length


def _least_width(molecule: Molecule, position: int) -> int:
    if position or molecule.closed:
        return ISLAND
    return _OPEN_CIRCLE if molecule.closed is None else 1
