"""Kernels over the columns of a whole tree's alignment: its cheapest states, and what they cost."""

import numpy as np

from strandline.arrays import Codes, Ints, Words
from strandline.jit import allocates, inner, kernel
from strandline.treealign.leaves import GAP

_NEVER = 1 << 60


@kernel
@allocates
def choose_states(cells: Codes, masks: Ints, parents: Ints, steps: Ints, states: Codes) -> None:
    """Sankoff's small parsimony. Each node takes a state that its symbol in `cells[column, node]` allows.

    `steps[node, state, parent's state]` prices the branch above a node. A tie goes to the parent's state.
    """
    nodes, count = len(parents), steps.shape[1]
    below = np.empty((nodes, count), np.int64)
    for column in range(len(cells)):
        shared = -1
        for node in range(nodes):
            shared &= masks[cells[column, node]]
        if shared:
            state = 0
            while not shared >> state & 1:
                state += 1
            for node in range(nodes):
                states[column, node] = state
        else:
            _price_subtrees(cells[column], masks, parents, steps, below)
            _descend(parents, steps, below, states[column])


@inner
def _price_subtrees(cells: Codes, masks: Ints, parents: Ints, steps: Ints, below: Ints) -> None:
    nodes, count = below.shape
    for node in range(nodes):
        for state in range(count):
            below[node, state] = 0 if masks[cells[node]] >> state & 1 else _NEVER
    for node in range(nodes - 1):
        for above in range(count):
            least = _NEVER
            for state in range(count):
                least = min(least, below[node, state] + steps[node, state, above])
            below[parents[node], above] += least


@inner
def _descend(parents: Ints, steps: Ints, below: Ints, states: Codes) -> None:
    nodes, count = below.shape
    root = nodes - 1
    states[root] = count - 1
    for state in range(count - 2, -1, -1):
        if below[root, state] < below[root, states[root]]:
            states[root] = state
    for node in range(root - 1, -1, -1):
        best = above = states[parents[node]]
        least = below[node, above] + steps[node, above, above]
        for state in range(count):
            cost = below[node, state] + steps[node, state, above]
            if cost < least:
                best, least = state, cost
        states[node] = best


@kernel
@allocates
def tally(
    cells: Codes, states: Codes, parents: Ints, steps: Ints, gap_open: int, keys: Words
) -> tuple[Ints, Ints, Words]:
    """The cost of each branch, and for each cut between columns the cost before it and a signature.

    The signature sums a key for each letter that a leaf has used and for each gap that is still open, so
    two alignments can be exchanged between cuts at which their signatures agree.
    """
    branches = np.zeros(len(parents), np.int64)
    totals = np.zeros(len(states) + 1, np.int64)
    signatures = np.zeros(len(states) + 1, np.uint64)
    open_gaps = np.zeros(len(parents), np.int64)  # 1 for a deletion, 2 for an insertion
    signature, total = np.uint64(0), 0
    for column in range(len(states)):
        for leaf in range(cells.shape[1]):
            if cells[column, leaf] != GAP:
                signature += keys[leaf, 0]
        for node in range(len(parents) - 1):
            state, above = states[column, node], states[column, parents[node]]
            if state == above and (state == GAP or open_gaps[node] == 0):
                continue
            cost = steps[state, above]
            gap = (state == GAP) + 2 * (above == GAP) if gap_open else 0
            if gap != open_gaps[node]:
                signature += keys[node, 1 + gap] - keys[node, 1 + open_gaps[node]]
                open_gaps[node] = gap
                cost += gap_open if gap else 0
            branches[node] += cost
            total += cost
        totals[column + 1], signatures[column + 1] = total, signature
    return branches, totals, signatures
