"""Alignment of greatest expected accuracy, from pair-HMM posteriors made consistent with each other."""

from collections.abc import Sequence
from itertools import chain, combinations

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import in_threads
from strandline.multiple.corridor import whole_matrix
from strandline.multiple.guide import flatten, leaves_below, sequence_weights, word_distances
from strandline.multiple.heaviest_path import heaviest_path
from strandline.multiple.layout import places
from strandline.multiple.library import Library, add_support, library_of, relax
from strandline.multiple.pair_hmm import Chances, Model, Reading, posteriors
from strandline.multiple.profile import consensus, profile_of
from strandline.pairwise.scoring import Alphabet
from strandline.phylogeny.distance_trees import upgma
from strandline.phylogeny.tree import Tree
from strandline.strings.packed import offsets_of

_RELAXATIONS = 2


def consistency(
    sequences: Sequence[Codes], alphabet: Alphabet, models: Sequence[Model], most_groups: int, threads: int
) -> Flags:
    """The layout of two or more sequences, none of them empty.

    The work grows with the cube of their number, so a large family is cut into groups of relatives.
    Each group is aligned in the same way, and then stands in as one profile.
    """
    guide = upgma(word_distances(sequences, alphabet.unknown))
    groups = {leaf: ([leaf], sequence[None]) for leaf, sequence in enumerate(sequences)}
    for node, children in reversed(flatten(guide, most_groups).items()):
        members, blocks = zip(*(groups.pop(child) for child in children))
        columns = _align_blocks(blocks, alphabet, models, threads)
        rows = np.full((sum(map(len, blocks)), 1 + max(own[-1] for own in columns)), alphabet.gap, np.uint8)
        for start, block, own in zip(offsets_of([len(block) for block in blocks]), blocks, columns):
            rows[start : start + len(block), own] = block
        groups[node] = list(chain(*members)), rows
    leaves, rows = groups[guide.root]
    return rows[np.argsort(leaves)] != alphabet.gap


def _align_blocks(
    blocks: Sequence[Codes], alphabet: Alphabet, models: Sequence[Model], threads: int
) -> list[Ints]:
    """For each block of aligned rows, the columns of the whole that its own columns go to."""
    starts = offsets_of([block.shape[1] for block in blocks])
    library, distances = _compare_all(blocks, starts, alphabet, models, threads)
    guide = upgma(distances)
    weights = sequence_weights(guide)
    weights = np.repeat(weights / weights.sum(), np.diff(starts))
    for _ in range(_RELAXATIONS if len(blocks) > 2 else 0):
        library = relax(library, weights)
    return np.split(_assemble(library, weights, guide, starts), starts[1:-1])


def _compare_all(
    blocks: Sequence[Codes], starts: Ints, alphabet: Alphabet, models: Sequence[Model], threads: int
) -> tuple[Library, Floats]:
    """The posteriors of all pairs, and as their distance the share of positions expected to be misaligned."""
    readings, read = zip(*(_read(block, alphabet, models) for block in blocks))
    pairs = list(combinations(range(len(blocks)), 2))
    found = in_threads(lambda pair: posteriors(readings[pair[0]], readings[pair[1]], models), pairs, threads)
    distances = np.zeros((len(blocks), len(blocks)))
    for index, ((x, y), (firsts, seconds, values)) in enumerate(zip(pairs, found)):
        # A position that is paired at random by its posteriors is right with the sum of their squares.
        shorter = max(min(readings[x].length, readings[y].length), 1)
        distances[x, y] = distances[y, x] = max(1 - np.square(values, dtype=float).sum() / shorter, 0.0)
        found[index] = Chances(starts[x] + read[x][firsts], starts[y] + read[y][seconds], values)
    return library_of(Chances(*map(np.concatenate, zip(*found))), starts[-1]), distances


def _read(block: Codes, alphabet: Alphabet, models: Sequence[Model]) -> tuple[Reading, Ints]:
    """The block without the short insertions of a few rows, and the columns that are left."""
    profile = profile_of(block, np.ones(len(block)), alphabet, free_ends=True)
    columns = np.flatnonzero(consensus(profile)[1])
    shares = profile.letters.take(columns, axis=1) / profile.filled[columns]
    return Reading(np.vstack((shares, np.maximum(1 - shares.sum(axis=0), 0.0).round(6))), models), columns


def _assemble(library: Library, weights: Floats, guide: Tree, starts: Ints) -> Ints:
    """Each position's column: joined up the guide tree, then aligned again across each of its branches."""
    below = np.repeat(leaves_below(guide), np.diff(starts), axis=1)
    columns = np.arange(starts[-1])
    for left, right in guide.children[guide.leaf_count :]:
        _join(library, weights, below[left], below[right], columns)
    for side in below[: guide.root - 1]:
        _join(library, weights, side, ~side, columns)
    return columns


def _join(library: Library, weights: Floats, first: Flags, second: Flags, columns: Ints) -> None:
    """Align two sets of positions, each keeping its own alignment, and renumber their `columns`."""
    widths = []
    for side in (first, second):
        used, columns[side] = np.unique(columns[side], return_inverse=True)
        widths.append(len(used))
    support = np.zeros((widths[0] + 1, widths[1] + 1))
    add_support(library, np.flatnonzero(first), weights, weights * second, columns, support)
    for side, moved in zip((first, second), places(heaviest_path(support.ravel(), whole_matrix(*widths)))):
        columns[side] = moved[columns[side]]
