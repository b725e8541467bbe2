"""The nodes of a PQ-tree in one flat array, and the constant-time edits of their lists of children.

A node's two neighbours are stored in no fixed order, so a list can be spliced in either way round
without being walked. A Q-node that is spliced into its parent stays behind as a MERGED signpost,
which spares its children from being told.
"""

from typing import Any, TypeAlias

import numpy as np

from strandline.arrays import Ints
from strandline.jit import inner

Nodes: TypeAlias = Any  # an array of records, whose fields kernels read as attributes
Node: TypeAlias = Any  # an int32 index into Nodes

NONE = np.int32(-1)  # as an index it finds the array's last node, a blank that is never marked
LEAF, P_NODE, Q_NODE, MERGED = range(4)
EMPTY, PARTIAL, FULL = range(3)

_LINKS = ("kind", "parent", "left", "right", "first", "last", "children")
_MARKS = ("state", "fulls", "first_full", "next_full", "partials", "partial", "other_partial")
_NODE = np.dtype([(field, np.int32) for field in _LINKS + _MARKS])


def universal_tree(width: int, leaves: Ints) -> Nodes:
    """Nodes below `width` are the columns. Node `width` is the root for ever, a P-node over `leaves`.

    Each later node lowers the sum of (children - 2) over the P-nodes, so `width` more are enough.
    """
    nodes = np.zeros(2 * width + 2, _NODE)
    for link in ("parent", "left", "right", "first", "last", "first_full", "partial", "other_partial"):
        nodes[link] = NONE
    nodes["kind"][width:] = P_NODE
    nodes["parent"][leaves] = width
    nodes["left"][leaves[1:]] = leaves[:-1]
    nodes["right"][leaves[:-1]] = leaves[1:]
    nodes["children"][width] = len(leaves)
    if len(leaves):
        nodes["first"][width], nodes["last"][width] = leaves[0], leaves[-1]
    return nodes


@inner
def parent_of(nodes: Nodes, child: Node) -> Node:
    parent = nodes[child].parent
    while nodes[parent].kind == MERGED:
        parent = nodes[parent].parent
    while nodes[child].parent != parent:  # shorten the trail of signposts for next time
        signpost = nodes[child].parent
        nodes[child].parent = parent
        child = signpost
    return parent


@inner
def relink(nodes: Nodes, parent: Node, holder: Node, old: Node, new: Node) -> None:
    """Make `holder` point at `new` where it pointed at `old`. NONE holds the ends of the list."""
    if holder == NONE:
        if nodes[parent].last == old:
            nodes[parent].last = new
        else:
            nodes[parent].first = new
    elif nodes[holder].right == old:
        nodes[holder].right = new
    else:
        nodes[holder].left = new


@inner
def insert_between(nodes: Nodes, parent: Node, child: Node, left: Node, right: Node) -> None:
    relink(nodes, parent, left, right, child)
    relink(nodes, parent, right, left, child)
    nodes[child].parent = parent
    nodes[child].left = left
    nodes[child].right = right
    nodes[parent].children += 1


@inner
def append(nodes: Nodes, parent: Node, child: Node) -> None:
    insert_between(nodes, parent, child, nodes[parent].last, NONE)


@inner
def detach(nodes: Nodes, parent: Node, child: Node) -> None:
    left, right = nodes[child].left, nodes[child].right
    relink(nodes, parent, left, child, right)
    relink(nodes, parent, right, child, left)
    nodes[parent].children -= 1
