"""How each leaf's DNA differs from the root's, in the terms of a variant call."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.phylogeny.history import GAP, History, runs, spelled

NO_CALL = -1


@dataclass(frozen=True)
class Variant:
    position: int  # of the first allele's first base in the root, from 1
    alleles: list[str]  # the root's first
    calls: Ints  # each leaf's allele; NO_CALL where it is unknown, or another indel is in the way


@dataclass(frozen=True, order=True)
class _Indel:
    """The root's bases from `start` up to `end` are replaced by `allele`."""

    start: int
    end: int
    allele: str
    anchored: bool = False  # on its first base, which is not part of the change


def list_variants(history: History) -> list[Variant]:
    """In order of position, with a site's substitutions before its indels."""
    columns = np.flatnonzero(history.rows[-1] != GAP)
    carriers: defaultdict[_Indel, list[int]] = defaultdict(list)
    for leaf in range(history.tree.leaf_count):
        for indel in _indels(history, leaf, columns):
            carriers[indel].append(leaf)
    indels = [_called(history, indel, carriers[indel], columns) for indel in sorted(carriers)]
    spoken_for = np.zeros(history.tree.leaf_count, np.int64)
    for indel in filter(lambda indel: indel.start == 0 and not indel.anchored, carriers):
        spoken_for[carriers[indel]] = indel.end
    variants = [*_substitutions(history, columns, spoken_for), *indels]
    return sorted(variants, key=lambda variant: variant.position)


def _substitutions(history: History, columns: Ints, spoken_for: Ints) -> Iterator[Variant]:
    """So many of each leaf's first positions are `spoken_for` by an indel's allele."""
    root, leaves = history.rows[-1], history.rows[: history.tree.leaf_count]
    letters = history.alphabet.plain
    shown = np.array([(leaves == ord(letter)).any(axis=0) & (root != ord(letter)) for letter in letters])
    for position in np.flatnonzero(shown[:, columns].any(axis=0)).tolist():
        column = columns[position]
        alleles = [chr(root[column]), *(letter for letter, seen in zip(letters, shown[:, column]) if seen)]
        numbers = np.full(128, NO_CALL, np.int8)
        numbers[[ord(allele) for allele in alleles]] = range(len(alleles))
        calls = np.where(position < spoken_for, NO_CALL, numbers[leaves[:, column]])
        yield Variant(position + 1, alleles, calls)


def _indels(history: History, leaf: int, root_columns: Ints) -> Iterator[_Indel]:
    root, row, unknown = history.rows[-1], history.rows[leaf], history.unknown[leaf]
    row = np.where(unknown & (row == GAP), root, row)
    differs = (root == GAP) != (row == GAP)
    sure = differs & ~unknown
    if not sure.any():
        return
    columns = np.flatnonzero((root != GAP) | (row != GAP))
    for first, last in runs(_with_opening_anchor(differs[columns]).view(np.int8)):
        own = columns[first:last]
        start, end = np.searchsorted(root_columns, [own[0], own[-1] + 1]).tolist()
        old, new = spelled(root[own]), re.sub("[^ACGT]", "N", spelled(row[own]))
        if old == new or not sure[own].any():
            continue
        if old and new:
            yield _Indel(start, end, new)
        elif start > 0:
            yield _Indel(start - 1, end, chr(root[root_columns[start - 1]]) + new, anchored=True)


def _with_opening_anchor(differs: Flags) -> Flags:
    """An indel at the very start has no base before it, and takes in those up to one that no other needs."""
    if differs[0]:
        free = np.flatnonzero(~differs & np.append(~differs[1:], True))
        differs[: free[0] + 1 if len(free) else None] = True
    return differs


def _called(history: History, indel: _Indel, carriers: list[int], root_columns: Ints) -> Variant:
    first = root_columns[indel.start] if indel.start else 0
    span = slice(first, root_columns[indel.end] if indel.end < len(root_columns) else None)
    root, leaves = history.rows[-1, span], slice(history.tree.leaf_count)
    unlike = ((history.rows[leaves, span] == GAP) != (root == GAP)) | history.unknown[leaves, span]
    calls = np.where(unlike.any(axis=1), NO_CALL, 0).astype(np.int8)
    calls[carriers] = 1
    return Variant(indel.start + 1, [spelled(root), indel.allele], calls)
