"""Progressive alignment: join profiles up a guide tree, then realign across the tree's branches."""

from collections.abc import Sequence

import numpy as np

from strandline.arrays import Codes, Flags, Floats
from strandline.multiple.guide import leaves_below, row_distances, sequence_weights, word_distances
from strandline.multiple.layout import fill, places, steps_between
from strandline.multiple.profile import Profile, merge, profile_of
from strandline.multiple.profile_align import align_profiles, realign_profiles
from strandline.pairwise.scoring import Scoring
from strandline.phylogeny.distance_trees import upgma
from strandline.phylogeny.tree import Tree

_WORDS_SUFFICE = 0.02  # for sequences this close, a guide tree from their alignment would be no better
_REALIGNMENTS_OF_MANY = 12_000  # divided by the rows: each realignment reads them all


def progressive(sequences: Sequence[Codes], scoring: Scoring, free_ends: bool) -> Flags:
    """The layout of two or more sequences. With `free_ends`, opening a gap at either end is free."""
    alphabet = scoring.alphabet
    distances = word_distances(sequences, alphabet.unknown)
    guide = upgma(distances)
    rows = _join_up(sequences, scoring, guide, free_ends)
    if distances.mean() > _WORDS_SUFFICE:
        rough, guide = guide, upgma(row_distances(rows, alphabet.unknown))
        if not np.array_equal(rough.parents, guide.parents):
            rows = _join_up(sequences, scoring, guide, free_ends)
    return _refine(rows, scoring, guide, free_ends) != alphabet.gap


def _join_up(sequences: Sequence[Codes], scoring: Scoring, guide: Tree, free_ends: bool) -> Codes:
    weights = sequence_weights(guide)
    waiting: dict[int, Profile] = {}
    joins: dict[int, Codes] = {}

    def take(node: int) -> Profile:
        if node in waiting:
            return waiting.pop(node)
        return profile_of(sequences[node][None], weights[node : node + 1], scoring.alphabet, free_ends)

    for node in _depth_first(guide):
        first, second = map(take, guide.children[node])
        joins[node] = align_profiles(first, second, scoring)
        waiting[node] = merge(first, second, joins[node])
    return fill(_layout(guide, joins), sequences, scoring.alphabet.gap)


def _layout(guide: Tree, joins: dict[int, Codes]) -> Flags:
    """Hand each node's columns down to its children, so that no row is rewritten at every join."""
    layout = np.zeros((guide.leaf_count, len(joins[guide.root])), bool)
    pending = [(guide.root, np.arange(layout.shape[1]))]
    while pending:
        node, columns = pending.pop()
        if node in joins:
            pending += zip(guide.children[node], (columns[own] for own in places(joins[node])))
        else:
            layout[node, columns] = True
    return layout


def _depth_first(guide: Tree) -> list[int]:
    """The inner nodes, children first, in an order that keeps few profiles waiting."""
    order, pending = [], [guide.root]
    while pending:
        order.append(pending.pop())
        pending += [child for child in guide.children[order[-1]] if child >= guide.leaf_count]
    return order[::-1]


def _refine(rows: Codes, scoring: Scoring, guide: Tree, free_ends: bool) -> Codes:
    """Cut the longest branches, one at a time, and align the two sides again."""
    if len(rows) < 3:
        return rows
    weights, below = sequence_weights(guide), leaves_below(guide)
    # The root's branch is no branch, and the two beside it cut the tree alike.
    branches = np.argsort(-guide.lengths[: guide.root - 1], kind="stable")
    for branch in np.sort(branches[: _REALIGNMENTS_OF_MANY // len(rows)]):
        rows = _realign(rows, below[branch], weights, scoring, free_ends)
    return rows


def _realign(rows: Codes, chosen: Flags, weights: Floats, scoring: Scoring, free_ends: bool) -> Codes:
    """The rows with the chosen ones aligned again to the rest."""
    gap, sides = scoring.alphabet.gap, (chosen, ~chosen)
    used = [rows[side].min(axis=0) != gap for side in sides]
    parts = [rows[side].compress(columns, axis=1) for side, columns in zip(sides, used)]
    first, second = (
        profile_of(part, weights[side], scoring.alphabet, free_ends) for part, side in zip(parts, sides)
    )
    present = steps_between(*used)
    steps = realign_profiles(first, second, scoring, present)
    if np.array_equal(steps, present):
        return rows
    realigned = np.empty((len(rows), len(steps)), np.uint8)
    for side, part, columns in zip(sides, parts, places(steps)):
        spread = np.full((len(part), len(steps)), gap, np.uint8)
        spread[:, columns] = part
        realigned[side] = spread
    return realigned
