"""Alignment of greatest expected accuracy, from pair-HMM posteriors made consistent with each other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, combinations, compress

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import in_threads
from strandline.multiple.corridor import whole_matrix
from strandline.multiple.groups import nested_groups
from strandline.multiple.guide import leaves_below, sequence_weights
from strandline.multiple.heaviest_path import heaviest_path
from strandline.multiple.layout import places, stack
from strandline.multiple.library import Library, add_support, library_of, relax
from strandline.multiple.outline import Outline, outline_of
from strandline.multiple.pair_hmm import Chances, Model, Reading, posteriors
from strandline.pairwise.scoring import Alphabet
from strandline.phylogeny.distance_trees import upgma
from strandline.strings.packed import offsets_of

_RELAXATIONS = 2
_ROWS_READ = 64  # of a block; more would hardly change its outline
_DEEP = 4  # rows a block, on average, from which the two sides of a join are also compared as wholes
_SHARE_OF_WHOLES = 0.1


def consistency(
    sequences: Sequence[Codes], alphabet: Alphabet, models: Sequence[Model], most_groups: int, threads: int
) -> Flags:
    """The layout of two or more sequences, none of them empty.

    The work grows with the cube of their number, so a large family is cut into groups of relatives.
    Each group is aligned in the same way, and then stands in as one profile.
    """
    aligned = {leaf: ([leaf], sequence[None]) for leaf, sequence in enumerate(sequences)}
    for group, parts in reversed(nested_groups(sequences, alphabet, most_groups, threads).items()):
        members, blocks = zip(*(aligned.pop(part) for part in parts))
        columns = _align_blocks(blocks, alphabet, models, threads)
        aligned[group] = list(chain(*members)), stack(blocks, columns, alphabet.gap)
    [(leaves, rows)] = aligned.values()
    return rows[np.argsort(leaves)] != alphabet.gap


def _align_blocks(
    blocks: Sequence[Codes], alphabet: Alphabet, models: Sequence[Model], threads: int
) -> list[Ints]:
    """For each block of aligned rows, the columns of the whole that its own columns go to."""
    blocks = [block[:: math.ceil(len(block) / _ROWS_READ)] for block in blocks]
    starts = offsets_of([block.shape[1] for block in blocks])
    library, distances = _compare_all(blocks, starts, alphabet, models, threads)
    guide = upgma(distances)
    weights = sequence_weights(guide)
    weights = np.repeat(weights / weights.sum(), np.diff(starts))
    for _ in range(_RELAXATIONS if len(blocks) > 2 else 0):
        library = relax(library, weights)
    assembly = _Assembly(blocks, alphabet, models, library, weights, starts, np.arange(starts[-1]))
    below = leaves_below(guide)
    for left, right in guide.children[guide.leaf_count :]:
        assembly.join(below[left], below[right])
    for side in below[: guide.root - 1]:  # once more, across each branch
        assembly.join(side, ~side)
    return assembly.columns_by_block()


def _compare_all(
    blocks: Sequence[Codes], starts: Ints, alphabet: Alphabet, models: Sequence[Model], threads: int
) -> tuple[Library, Floats]:
    """The posteriors of all pairs, and as their distance the share of positions expected to be misaligned."""
    outlines = [outline_of(block, alphabet) for block in blocks]
    readings = [Reading(outline.shares, outline.looseness, models) for outline in outlines]
    positions = [start + outline.columns for start, outline in zip(starts, outlines)]
    pairs = list(combinations(range(len(blocks)), 2))
    found = in_threads(lambda pair: posteriors(readings[pair[0]], readings[pair[1]], models), pairs, threads)
    distances = np.zeros((len(blocks), len(blocks)))
    for index, ((x, y), (firsts, seconds, values)) in enumerate(zip(pairs, found)):
        # A position that is paired at random by its posteriors is right with the sum of their squares.
        shorter = max(min(readings[x].length, readings[y].length), 1)
        distances[x, y] = distances[y, x] = max(1 - np.square(values, dtype=float).sum() / shorter, 0.0)
        found[index] = Chances(positions[x][firsts], positions[y][seconds], values)
    return library_of(Chances(*map(np.concatenate, zip(*found))), starts[-1]), distances


@dataclass(frozen=True)
class _Assembly:
    """Blocks on their way into one alignment. A position is a block's column; `starts` numbers them all."""

    blocks: Sequence[Codes]
    alphabet: Alphabet
    models: Sequence[Model]
    library: Library
    weights: Floats  # by position
    starts: Ints
    columns: Ints  # by position; each join rewrites them

    def columns_by_block(self) -> list[Ints]:
        return np.split(self.columns, self.starts[1:-1])

    def join(self, first: Flags, second: Flags) -> None:
        """Align two sets of blocks, each keeping its own alignment."""
        columns, weights = self.columns, self.weights
        sides = [np.repeat(chosen, np.diff(self.starts)) for chosen in (first, second)]
        widths = []
        for side in sides:
            used, columns[side] = np.unique(columns[side], return_inverse=True)
            widths.append(len(used))
        support = np.zeros((widths[0] + 1, widths[1] + 1))
        add_support(self.library, np.flatnonzero(sides[0]), weights, weights * sides[1], columns, support)
        if sum(map(len, self.blocks)) >= _DEEP * len(self.blocks):
            self._add_support_of_wholes(first, second, support[1:, 1:])
        for side, moved in zip(sides, places(heaviest_path(support.ravel(), whole_matrix(*widths)))):
            columns[side] = moved[columns[side]]

    def _add_support_of_wholes(self, first: Flags, second: Flags, support: Floats) -> None:
        """Pairs of blocks leave it open where in a stretch a gap goes. The gaps of a whole side settle it."""
        upper, lower = self._outline(first), self._outline(second)
        readings = [Reading(side.shares, side.looseness, self.models) for side in (upper, lower)]
        firsts, seconds, values = posteriors(readings[0], readings[1], self.models)
        block_weights = self.weights[self.starts[:-1]]
        weight = _SHARE_OF_WHOLES * block_weights[first].sum() * block_weights[second].sum()
        cells = upper.columns[firsts], lower.columns[seconds]
        # At most doubled: on their own, two wholes may prefer another copy of a repeated domain.
        support[cells] += np.minimum(weight * values, support[cells])

    def _outline(self, chosen: Flags) -> Outline:
        blocks, columns = list(compress(self.blocks, chosen)), list(compress(self.columns_by_block(), chosen))
        return outline_of(stack(blocks, columns, self.alphabet.gap), self.alphabet)
