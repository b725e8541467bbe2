"""The leaves' aligned rows, as symbols that each stand for a set of states.

A state is the gap (0) or a plain letter (from 1). Symbols number the states, then the ambiguous letters,
then the two that `Symbols` names. An unknown cell stands for any one letter or for none, so it never
costs anything, and yet a stretch of k of them can hide no more than k letters.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.pairwise.scoring import ALPHABETS, Alphabet
from strandline.strings.encoding import as_bytes

GAP = 0
_STUB = 10  # fewer letters than this at an end may well be aligned by chance


@dataclass(frozen=True, eq=False)
class Symbols:
    written: Codes  # each symbol's character
    members: Flags  # [symbol, state]
    masks: Ints  # the same, a bit for each state
    unknown_letter: int  # N or X
    any_letter: int
    missing: int  # unknown, and written as a gap

    def unknown(self, symbols: Codes) -> Flags:
        return (symbols == self.unknown_letter) | (symbols == self.missing)


@cache
def symbols_of(alphabet: Alphabet) -> Symbols:
    unknown_letter, any_letter, missing = alphabet.unknown + 1, alphabet.gap + 1, alphabet.gap + 2
    members = np.zeros((missing + 1, len(alphabet.plain) + 1), bool)
    members[1:any_letter, 1:] = alphabet.members
    members[any_letter:, 1:] = True
    members[[GAP, unknown_letter, missing], GAP] = True
    masks = members @ (1 << np.arange(members.shape[1]))
    written = as_bytes(f"-{alphabet.letters}{alphabet.letters[alphabet.unknown]}-")
    return Symbols(written, members, masks, unknown_letter, any_letter, missing)


@dataclass(frozen=True, eq=False)
class Leaves:
    alphabet: Alphabet
    cells: Codes  # [column, leaf]

    def sequence(self, leaf: int) -> Codes:
        row = self.cells[:, leaf]
        return row[row != GAP]


def leaves_of(
    rows: Sequence[str], missing: Sequence[tuple[int, int, int]], alphabet: str, ends: str
) -> Leaves:
    """Aligned rows. `missing` lists (leaf, start, end) of columns whose gaps are unknown, not deletions.

    So are gaps that touch an N, whose run has no sure length. If `ends` is "unknown", so are ragged ends,
    and gaps that have only a stub shorter than themselves between them and an end.
    """
    letters = ALPHABETS[alphabet]
    symbols = symbols_of(letters)
    cells = np.array([(letters.encode(row) + 1) % (letters.gap + 1) for row in rows], np.uint8)
    for row in cells:
        edges = np.flatnonzero(np.diff(row == GAP, prepend=False, append=False))
        starts, stops = edges[::2], edges[1::2]
        unsure = np.pad(row == symbols.unknown_letter, 1)
        touching = unsure[starts] | unsure[stops + 1]
        if ends == "unknown":
            before = stops - np.cumsum(stops - starts)
            outer = np.minimum(before, np.count_nonzero(row) - before)
            touching |= outer < np.minimum(stops - starts, _STUB)
        for start, stop in zip(starts[touching], stops[touching]):
            row[start:stop] = symbols.missing
    for leaf, start, stop in missing:
        stretch = cells[leaf, start:stop]
        stretch[stretch == GAP] = symbols.missing
    return Leaves(letters, np.ascontiguousarray(cells.T))
