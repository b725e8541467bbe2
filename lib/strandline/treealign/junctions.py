"""An alignment of a whole tree as one node, the focus, sees it.

Every other node keeps only the columns that hold something behind it, and for each a message: the cost
of all that lies behind it, for each state of its neighbour towards the focus. So moving the focus takes
time for one node's columns alone, and never touches the rest of the alignment.

With linear gaps the gap is one more state. With affine gaps a node holds on to where it has letters.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.jit import inline
from strandline.treealign.lanes import LANES, least, load, splat, spread, store
from strandline.treealign.leaves import GAP
from strandline.treealign.moves import FORBIDDEN

NOWHERE = -1
# Kinds of branch: to the empty leaf that fills a spare slot, of the tree itself, and within a polytomy.
FREE, PLAIN, RIGID = range(3)


class Graph(NamedTuple):
    """An unrooted tree in which each inner node has three slots. Leaves come first, the empty one last."""

    neighbours: Ints  # [node, slot]
    kinds: Ints  # [node, slot]: which prices hold on that branch
    rows: Ints  # [node]: its row in the alignment, or NOWHERE
    upward: Ints  # (node, slot towards the first focus) of every node; the focus last, with NOWHERE
    leaf_count: int


class Prices(NamedTuple):
    """Cost vectors are padded to whole lanes."""

    steps: Ints  # [kind, state, lane]
    symbols: Ints  # [0, symbol, lane]: 0 for the states that it allows
    gap_opens: Ints  # [kind]
    affine: bool


class Junctions(NamedTuple):
    """Each node's own columns, from 1. Column 0 stands for all those in which it has nothing."""

    widths: Ints
    links: Ints  # [node, column, slot]: the neighbour's column; for a leaf, its symbol
    letters: Flags  # [node, column]: whether the node has a letter there
    messages: Ints  # [node, column, lane]


@inline
def message_at(messages: Ints, node: int, column: int) -> int:
    return (node * messages.shape[1] + column) * messages.shape[2]


@inline
def send(graph: Graph, prices: Prices, junctions: Junctions, node: int, slot: int) -> None:
    """Work out a node's messages through a slot, each less its least entry."""
    links, letters, messages, steps = junctions.links, junctions.letters, junctions.messages, prices.steps
    left, right, states, lanes = (slot + 1) % 3, (slot + 2) % 3, steps.shape[1], steps.shape[2]
    first_step, is_leaf = graph.kinds[node, slot] * states * lanes, node < graph.leaf_count
    behind = prices.symbols if is_leaf else messages
    for at in range(junctions.widths[node] + 1):
        a = b = links[node, at, 0] * lanes
        if not is_leaf:
            a = message_at(messages, graph.neighbours[node, left], links[node, at, left])
            b = message_at(messages, graph.neighbours[node, right], links[node, at, right])
        for lane in range(0, lanes, LANES):
            message = lowest = splat(FORBIDDEN)
            for state in range(prices.affine, states):
                cost = spread(behind, a + state) + spread(behind, b + state)
                lowest = least(lowest, cost)
                message = least(message, cost + load(steps, first_step + state * lanes + lane))
            message = message - lowest
            if prices.affine and not letters[node, at]:
                message = load(steps, first_step + GAP * lanes + lane)
            store(messages, message_at(messages, node, at) + lane, message)
        if prices.affine and letters[node, at]:
            messages[node, at, GAP] = FORBIDDEN


@inline
def gather(
    cells: Codes, states: Codes, graph: Graph, affine: bool, junctions: Junctions, own: Ints, index: int
) -> None:
    """Take a node's columns from an alignment, and note in `own[node, column]` what it calls them."""
    links, letters = junctions.links, junctions.letters
    node, up = graph.upward[index, 0], graph.upward[index, 1]
    row, width = graph.rows[node], 0
    links[node, 0, 0] = links[node, 0, 1] = links[node, 0, 2] = letters[node, 0] = 0
    for column in range(len(cells) if row != NOWHERE else 0):
        letters[node, width + 1] = used = affine and states[column, row] != GAP
        if node < graph.leaf_count:
            links[node, width + 1, 0] = cells[column, row]
            used = cells[column, row] != GAP
        else:
            for slot in range(3):
                links[node, width + 1, slot] = link = own[graph.neighbours[node, slot], column]
                used |= link != 0 and slot != up
        if used:
            width += 1
            own[node, column] = width
    junctions.widths[node] = width


@inline
def scatter(graph: Graph, junctions: Junctions, places: Ints, cells: Codes, states: Codes) -> None:
    """Write the alignment out again: the leaves' symbols, and a 1 where an ancestor has a letter."""
    widths, links, letters = junctions.widths, junctions.links, junctions.letters
    for at in range(len(cells)):
        places[graph.upward[-1, 0], at + 1] = at
    for index in range(len(graph.upward) - 1, -1, -1):
        node, up = graph.upward[index, 0], graph.upward[index, 1]
        for at in range(1, widths[node] + 1):
            place = places[node, at]
            if node < graph.leaf_count:
                cells[place, node] = links[node, at, 0]
                continue
            states[place, graph.rows[node]] = letters[node, at]
            for slot in range(3):
                if slot != up:
                    places[graph.neighbours[node, slot], links[node, at, slot]] = place


@inline
def move_focus(graph: Graph, junctions: Junctions, node: int, slot: int) -> None:
    """Hand the whole alignment's columns on through a slot, and keep those with something behind."""
    widths, links, letters = junctions.widths, junctions.links, junctions.letters
    ahead = graph.neighbours[node, slot]
    back = np.int64(graph.neighbours[ahead, 1] == node) + 2 * (graph.neighbours[ahead, 2] == node)
    left, right = (slot + 1) % 3, (slot + 2) % 3
    # From the end, as the next node's columns only move to the right.
    for at in range(widths[node], 0, -1):
        source = links[node, at, slot]
        for side in range(3):
            links[ahead, at, side] = links[ahead, source, side]
        letters[ahead, at] = letters[ahead, source]
    kept = 0
    for at in range(1, widths[node] + 1):
        links[ahead, at, back] = 0
        if letters[node, at] or links[node, at, left] or links[node, at, right]:
            kept += 1
            links[node, kept, left], links[node, kept, right] = links[node, at, left], links[node, at, right]
            letters[node, kept], links[ahead, at, back] = letters[node, at], kept
    widths[ahead], widths[node] = widths[node], kept
