"""Adding rows to a PQ-tree: mark, check, and only then rebuild, so that a refusal changes nothing.

A node is FULL if the row holds all its leaves, and PARTIAL if it holds some. The row fits if the
partial nodes form at most two chains under one apex, and every Q-node among them has its full
children on the proper side. The chains are then unfolded into a single Q-node, the spine.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.jit import inner, kernel
from strandline.mapping.pq_nodes import (
    EMPTY,
    FULL,
    MERGED,
    NONE,
    P_NODE,
    PARTIAL,
    Q_NODE,
    Node,
    Nodes,
    append,
    detach,
    insert_between,
    parent_of,
    relink,
)


class Workspace(NamedTuple):
    """Two queues of marked nodes, each as long as the tree, and the first unused node. All int32."""

    full: Ints
    partial: Ints
    unused: Ints


@kernel
def add_rows(nodes: Nodes, work: Workspace, offsets: Ints, ones: Ints, accepted: Flags, stop: bool) -> None:
    """Add each row that fits and flag it as accepted. With `stop`, give up at the first that does not."""
    for row in range(len(accepted)):
        first_new = work.unused[0]
        fulls, touched = _mark_full(nodes, work, ones[offsets[row] : offsets[row + 1]])
        apex, partials = _mark_partial(nodes, work.partial, touched)
        accepted[row] = apex == NONE or _fits(nodes, apex)
        if accepted[row] and apex != NONE:
            _rebuild(nodes, work.unused, apex)
        _unmark(nodes, work.full[:fulls])
        _unmark(nodes, work.partial[:partials])
        for node in range(first_new, work.unused[0]):
            nodes[node].state = EMPTY
        if stop and not accepted[row]:
            return


@inner
def _mark_full(nodes: Nodes, work: Workspace, row: Ints) -> tuple[int, int]:
    """Queue the full nodes, and apart from them the nodes with a full child. Returns both counts."""
    full, partial = work.full, work.partial
    fulls = touched = done = 0
    for leaf in row:
        nodes[leaf].state = FULL
        full[fulls] = leaf
        fulls += 1
    while done < fulls:
        child = full[done]
        done += 1
        parent = parent_of(nodes, child)
        if parent == NONE:
            break
        above = nodes[parent]
        nodes[child].next_full = above.first_full
        above.first_full = child
        above.fulls += 1
        if above.fulls == 1:
            partial[touched] = parent
            touched += 1
        if above.fulls == above.children:
            above.state = FULL
            full[fulls] = parent
            fulls += 1
    return fulls, touched


@inner
def _mark_partial(nodes: Nodes, queue: Ints, touched: int) -> tuple[Node, int]:
    """The lowest node above all that are partial, and the length of the queue of those marked.

    The climbers take turns, so that none overshoots by more than the others climb.
    """
    queued = 0
    for node in queue[:touched]:
        if nodes[node].state != FULL:
            nodes[node].state = PARTIAL
            queue[queued] = node
            queued += 1
    climbers, done, top = queued, 0, NONE
    while climbers > 1:
        child = queue[done]
        done += 1
        parent = parent_of(nodes, child)
        if parent == NONE:
            top = child
            continue
        above = nodes[parent]
        above.other_partial = above.partial
        above.partial = child
        above.partials += 1
        if above.state == PARTIAL:
            climbers -= 1
        else:
            above.state = PARTIAL
            queue[queued] = parent
            queued += 1
    if done < queued:
        top = queue[done]
    while nodes[top].fulls == 0 and nodes[top].partials == 1:
        top = nodes[top].partial
    return top, queued


@inner
def _unmark(nodes: Nodes, marked: Ints) -> None:
    for index in marked:
        node = nodes[index]
        node.state = EMPTY
        node.fulls = node.partials = 0
        node.first_full = node.partial = node.other_partial = NONE


@inner
def _fits(nodes: Nodes, apex: Node) -> bool:
    if nodes[apex].partials > 2 or (nodes[apex].kind == Q_NODE and not _is_one_run(nodes, apex)):
        return False
    for link in (nodes[apex].partial, nodes[apex].other_partial):
        while link != NONE:
            node = nodes[link]
            if node.partials > 1:
                return False
            if node.kind == Q_NODE:
                fuller_end = max(nodes[node.first].state, nodes[node.last].state)
                if fuller_end != (FULL if node.fulls else PARTIAL) or not _is_one_run(nodes, link):
                    return False
            link = node.partial
    return True


@inner
def _is_one_run(nodes: Nodes, parent: Node) -> bool:
    """Whether a Q-node's marked children stand together, with the partial ones outermost."""
    contacts = 0
    for child in (nodes[parent].partial, nodes[parent].other_partial):
        if child != NONE:
            if _marked_neighbours(nodes, child) == 2:
                return False
            contacts += _marked_neighbours(nodes, child)
    child = nodes[parent].first_full
    while child != NONE:
        contacts += _marked_neighbours(nodes, child)
        child = nodes[child].next_full
    return contacts == 2 * (nodes[parent].fulls + nodes[parent].partials - 1)


@inner
def _marked_neighbours(nodes: Nodes, child: Node) -> int:
    return (nodes[nodes[child].left].state != EMPTY) + (nodes[nodes[child].right].state != EMPTY)


@inner
def _rebuild(nodes: Nodes, unused: Ints, apex: Node) -> None:
    spine = apex
    if nodes[apex].kind == P_NODE:
        if nodes[apex].partials == 0:
            append(nodes, apex, _take_full(nodes, unused, apex))
            return
        spine = _start_spine(nodes, unused, apex)
    for link in (nodes[apex].partial, nodes[apex].other_partial):
        while link != NONE:
            inward, outward = nodes[link].left, nodes[link].right
            if nodes[inward].state == EMPTY:
                inward, outward = outward, inward
            if nodes[link].kind == P_NODE:
                _unfold_p_node(nodes, unused, spine, link, inward)
            else:
                _unfold_q_node(nodes, spine, link, inward, outward)
            link = nodes[link].partial


@inner
def _new_node(unused: Ints) -> Node:
    unused[0] += 1
    return np.int32(unused[0] - 1)


@inner
def _take_full(nodes: Nodes, unused: Ints, parent: Node) -> Node:
    """Remove a P-node's full children, and return them as one node, or NONE if it has none."""
    child = nodes[parent].first_full
    if nodes[parent].fulls < 2:
        if child != NONE:
            detach(nodes, parent, child)
        return child
    group = _new_node(unused)
    nodes[group].state = FULL
    while child != NONE:
        detach(nodes, parent, child)
        append(nodes, group, child)
        child = nodes[child].next_full
    return group


@inner
def _start_spine(nodes: Nodes, unused: Ints, apex: Node) -> Node:
    """Put a P-node's marked children in a Q-node, with the full ones in the middle."""
    one, other = nodes[apex].partial, nodes[apex].other_partial
    middle = _take_full(nodes, unused, apex)
    detach(nodes, apex, one)
    if other != NONE:
        detach(nodes, apex, other)
    spine = apex
    if nodes[apex].children:
        spine = _new_node(unused)
        append(nodes, apex, spine)
    nodes[spine].kind = Q_NODE
    for child in (one, middle, other):
        if child != NONE:
            append(nodes, spine, child)
    return spine


@inner
def _unfold_p_node(nodes: Nodes, unused: Ints, spine: Node, link: Node, inward: Node) -> None:
    """Lay its full, partial and empty children along the spine. The node itself keeps the empty ones."""
    full, partial = _take_full(nodes, unused, link), nodes[link].partial
    if partial != NONE:
        detach(nodes, link, partial)
    lone_empty = nodes[link].first if nodes[link].children == 1 else NONE
    for child in (full, partial, lone_empty):
        if child != NONE:
            insert_between(nodes, spine, child, link, inward)
            inward = child
    nodes[link].state = EMPTY
    if nodes[link].children < 2:
        detach(nodes, spine, link)


@inner
def _unfold_q_node(nodes: Nodes, spine: Node, link: Node, inward: Node, outward: Node) -> None:
    """Splice its children into the spine, the fuller end inward."""
    fuller, emptier = nodes[link].first, nodes[link].last
    if nodes[fuller].state < nodes[emptier].state:
        fuller, emptier = emptier, fuller
    for end, neighbour in ((fuller, inward), (emptier, outward)):
        relink(nodes, spine, neighbour, link, end)
        relink(nodes, link, end, NONE, neighbour)
    nodes[spine].children += nodes[link].children - 1
    nodes[link].kind = MERGED
    nodes[link].parent = spine
