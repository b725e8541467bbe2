"""Collinear chaining: runs of anchors that advance together in two sequences.

A chain scores the bases that its anchors cover, less a cost for each shift of diagonal.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Floats, Ints
from strandline.jit import inner, kernel

_SHIFT_OPEN = 1.0
_BARRED = -1e18


class Anchors(NamedTuple):
    """Exact matches, as int32 arrays: where each starts in the two sequences, and how long it is."""

    query: Ints
    target: Ints
    length: Ints


class ChainRules(NamedTuple):
    max_gap: int = 5000  # between neighbouring anchors, in either sequence
    max_shift: int = 500  # between their diagonals: the longest indel
    min_score: int = 40
    min_anchors: int = 3
    shift_cost: float = 0.125  # for each base of shift
    skip_cost: float = 0.0  # for each base passed over in both sequences
    lookback: int = 64  # predecessors tried for each anchor


class Chains(NamedTuple):
    """Chain i is the anchors `members[offsets[i]:offsets[i + 1]]`, from left to right. Best chain first."""

    members: Ints
    offsets: Ints
    scores: Floats


def chain_anchors(anchors: Anchors, rules: ChainRules, groups: Ints | None = None) -> Chains:
    """Disjoint chains. `groups` are offsets that part the anchors of different pairs of sequences.

    Within a group, anchors must be sorted by target position. The first chain is optimal if
    `lookback` reaches every possible predecessor.
    """
    count = len(anchors.query)
    groups = np.array([0, count], np.int64) if groups is None else groups
    anchors = Anchors(*(np.ascontiguousarray(column, np.int32) for column in anchors))
    scores, previous, is_peak = np.empty(count), np.empty(count, np.int64), np.ones(count, np.bool_)
    _score(anchors, groups, rules, scores, previous, is_peak, np.empty(count))
    peaks = np.flatnonzero(is_peak & (scores >= rules.min_score))
    peaks = peaks[np.argsort(-scores[peaks], kind="stable")]
    chains = Chains(np.empty(count, np.int64), np.zeros(len(peaks) + 1, np.int64), np.empty(len(peaks)))
    found = _trace(peaks, scores, previous, rules, np.zeros(count, np.bool_), chains)
    return Chains(chains.members[: chains.offsets[found]], chains.offsets[: found + 1], chains.scores[:found])


@inner
def _gain(query_step: int, target_step: int, earlier_length: int, length: int, rules: ChainRules) -> float:
    """What an anchor adds to a chain whose last anchor starts this far before it."""
    step = query_step if query_step < target_step else target_step
    shift = query_step + target_step - 2 * step
    gap = step - earlier_length
    if step <= 0 or gap + length <= 0 or shift > rules.max_shift or gap + shift > rules.max_gap:
        return _BARRED
    covered = length - rules.skip_cost * gap if gap > 0 else float(length + gap)
    return covered - (_SHIFT_OPEN + rules.shift_cost * shift if shift else 0.0)


@kernel
def _score(
    anchors: Anchors,
    groups: Ints,
    rules: ChainRules,
    scores: Floats,
    previous: Ints,
    is_peak: Flags,
    ceiling: Floats,
) -> None:
    """The best chain that ends at each anchor. `ceiling` holds the best score so far within reach."""
    query, target, length = anchors
    for group in range(len(groups) - 1):
        first = leader = groups[group]
        reach = 0
        for this in range(groups[group], groups[group + 1]):
            if target[this] > reach:
                first = leader = this
            if target[this] + length[this] + rules.max_gap > reach:
                reach = target[this] + length[this] + rules.max_gap
            best, best_from = float(length[this]), -1
            other = this - 1
            while other >= first and ceiling[other] + length[this] > best:
                # The last try goes to the leading anchor, which carries a chain across a tandem repeat.
                is_last = this - other > rules.lookback
                tried = leader if is_last else other
                steps = query[this] - query[tried], target[this] - target[tried]
                score = scores[tried] + _gain(steps[0], steps[1], length[tried], length[this], rules)
                if score > best:
                    best, best_from = score, tried
                other = -1 if is_last else other - 1
            scores[this], previous[this] = best, best_from
            ceiling[this] = ceiling[this - 1] if this > first and ceiling[this - 1] > best else best
            if best_from >= 0 and best >= scores[best_from]:
                is_peak[best_from] = False
            if best >= scores[leader] or target[this] - target[leader] - length[leader] > rules.max_gap:
                leader = this


@kernel
def _trace(
    peaks: Ints, scores: Floats, previous: Ints, rules: ChainRules, used: Flags, chains: Chains
) -> int:
    """Follow each peak back to its start or into a better chain, and keep its best-scoring tail."""
    found = 0
    for peak in peaks:
        anchor, walked, size, best = peak, 0, 0, 0.0
        while anchor >= 0 and not used[anchor]:
            used[anchor] = True
            anchor = previous[anchor]
            walked += 1
            score = scores[peak] - (scores[anchor] if anchor >= 0 else 0.0)
            if score > best:
                best, size = score, walked
        if best >= rules.min_score and size >= rules.min_anchors:
            end = chains.offsets[found] + size
            anchor = peak
            for back in range(size):
                chains.members[end - 1 - back] = anchor
                anchor = previous[anchor]
            chains.offsets[found + 1], chains.scores[found] = end, best
            found += 1
    return found
