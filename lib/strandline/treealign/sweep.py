"""Walk round a tree, and at its nodes align the three sides that meet there again.

A side is a whole subtree, whose ancestors are free to change with the median. With affine gaps only
the node in focus may change where it has letters, and the columns in which a neighbour has none just
ride along with its side.
"""

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.jit import allocates, inline, inner, kernel
from strandline.treealign.junctions import (
    FREE,
    NOWHERE,
    PLAIN,
    Graph,
    Junctions,
    Prices,
    gather,
    message_at,
    move_focus,
    scatter,
    send,
)
from strandline.treealign.leaves import GAP
from strandline.treealign.median import HAS_LETTER, fill_tube, final_value, trace_moves
from strandline.treealign.moves import FORBIDDEN, UNREACHED, Sides
from strandline.treealign.tube import tube_around

# The fields of an instruction: align at NODE unless WIDE_SLOT is NOWHERE, then go through EXIT_SLOT.
NODE, WIDE_SLOT, NARROW, WIDE, BLIND_SLOT, NOISE, EXIT_SLOT = range(7)
_NEVER = 1 << 30


@kernel
@allocates
def sweep(
    cells: Codes, states: Codes, graph: Graph, prices: Prices, program: Ints, seed: int
) -> tuple[Codes, Codes]:
    """The leaves' cells after the program, and with affine gaps a 1 where each ancestor has a letter."""
    nodes, room = len(graph.neighbours), 2 * len(cells) + 16
    links, letters = np.empty((nodes, room, 3), np.int32), np.empty((nodes, room), np.bool_)
    messages = np.empty((nodes, room, prices.steps.shape[2]), np.int32)
    junctions = Junctions(np.empty(nodes, np.int64), links, letters, messages)
    places = np.zeros((nodes, room), np.int32)
    for index in range(nodes):
        gather(cells, states, graph, prices.affine, junctions, places, index)
        if index < nodes - 1:
            send(graph, prices, junctions, graph.upward[index, 0], graph.upward[index, 1])
    for index in range(len(program)):
        instruction = program[index]
        node, slot = instruction[NODE], instruction[EXIT_SLOT]
        if instruction[WIDE_SLOT] != NOWHERE and not _settled(graph, prices, junctions, node):
            _realign(graph, prices, junctions, instruction, (seed + index) * 0x2545F4914F6CDD1D)
        if slot != NOWHERE:
            move_focus(graph, junctions, node, slot)
            send(graph, prices, junctions, node, slot)
    width = junctions.widths[graph.upward[-1, 0]]
    cells, states = np.zeros((width, cells.shape[1]), np.uint8), np.zeros((width, states.shape[1]), np.uint8)
    scatter(graph, junctions, places, cells, states)
    return cells, states


@inline
def _settled(graph: Graph, prices: Prices, junctions: Junctions, node: int) -> bool:
    """Whether the sides have no gap between them, and differ by less than it takes to open two."""
    links, letters, messages = junctions.links, junctions.letters, junctions.messages
    spare = 2 * prices.gap_opens[PLAIN]
    for at in range(1, junctions.widths[node] + 1):
        cheapest = FORBIDDEN
        for state in range(prices.steps.shape[1]):
            cost = 0
            for slot in range(3):
                cost += messages[graph.neighbours[node, slot], links[node, at, slot], state]
            if not prices.affine or (state != GAP) == letters[node, at]:
                cheapest = min(cheapest, cost)
        spare -= cheapest
        for slot in range(3 if prices.affine else 0):
            neighbour = graph.neighbours[node, slot]
            if letters[neighbour, links[node, at, slot]] != letters[node, at]:
                spare -= FORBIDDEN * (graph.rows[neighbour] != NOWHERE)
        if spare < 0:
            return False
    return True


@inner
@allocates
def _realign(graph: Graph, prices: Prices, junctions: Junctions, instruction: Ints, seed: int) -> None:
    node, blind = instruction[NODE], instruction[BLIND_SLOT]
    links, letters, messages = junctions.links, junctions.letters, junctions.messages
    width = junctions.widths[node]
    slots = (instruction[WIDE_SLOT] + 1) % 3, (instruction[WIDE_SLOT] + 2) % 3, instruction[WIDE_SLOT]
    vectors, path = np.empty((3, width + 1), np.int64), np.zeros((width + 1, 3), np.int64)
    # For each side's columns: where they lie now, and whether they only ride along.
    homes, riders = np.zeros((3, width + 2), np.int64), np.zeros((3, width + 2), np.int64)
    opens, extends = np.empty(3, np.int32), np.empty(3, np.int32)
    for side in range(3):
        slot, count = slots[side], 0
        neighbour, kind = graph.neighbours[node, slot], graph.kinds[node, slot] if slot != blind else FREE
        vectors[side, 0] = message_at(messages, neighbour if slot != blind else graph.leaf_count - 1, 0)
        opens[side], extends[side] = prices.gap_opens[kind], prices.steps[kind, GAP, 1]
        for at in range(1, width + 1):
            link = links[node, at, slot]
            if link:
                homes[side, link] = at
                riders[side, link] = slot == blind or (prices.affine and not letters[neighbour, link])
                if not riders[side, link]:
                    count += 1
                    vectors[side, count] = message_at(messages, neighbour, link)
            path[at, side] = count
    tube = tube_around(path, instruction[NARROW], instruction[WIDE])
    sides = Sides(messages, vectors, prices.steps.shape[1], opens, extends, prices.affine)
    values = fill_tube(sides, tube, instruction[NOISE], seed)
    if final_value(tube, values) > UNREACHED // 2:
        return
    moves, joined = np.empty(3 * width, np.int64), np.zeros((3 * width, 4), np.int64)
    width = _join(moves, trace_moves(tube, values, moves), homes, riders, joined)
    if width < letters.shape[1]:
        junctions.widths[node] = width
        for at in range(width):
            letters[node, at + 1] = joined[at, 3] != 0
            for side in range(3):
                links[node, at + 1, slots[side]] = joined[at, side]


@inner
@allocates
def _join(moves: Ints, left: int, homes: Ints, riders: Ints, joined: Ints) -> int:
    """Write the columns that the moves make: three links and a letter flag. Riders keep their company."""
    following = np.zeros(3, np.int64)
    count = 0
    while True:
        move = moves[left - 1] if left else 0
        home = rider_home = _NEVER
        blocked = False
        for side in range(3):
            at, moving = following[side] + 1, move >> side & 1 != 0
            if moving:
                home = min(home, homes[side, at])
            if riders[side, at]:
                rider_home = min(rider_home, homes[side, at])
                blocked |= moving
        if blocked or rider_home < home:
            move, home = 0, rider_home
        elif left:
            left -= 1
        else:
            return count
        for side in range(3):
            at = following[side] + 1
            if move >> side & 1 or (riders[side, at] and homes[side, at] == home):
                joined[count, side] = following[side] = at
        joined[count, 3] = move & HAS_LETTER
        count += 1
