"""Reshaping a tree. Leaves keep their numbers; inner nodes are numbered afresh."""

from collections.abc import Iterator, Sequence

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.phylogeny.tree import Tree


def build_tree(
    parents: Sequence[int] | Ints, lengths: Sequence[float] | Floats, leaves: Sequence[int] | Ints
) -> tuple[Tree, list[int]]:
    """The tree that joins `leaves`, from nodes in any order, and the old number of each of its nodes.

    The root's parent is -1. Nodes that lead to no leaf go, and so do nodes with one child, whose two
    branches become one. The numbering depends on the shape alone, so equal trees have equal arrays.
    """
    above, old = np.asarray(parents).tolist(), np.asarray(leaves).tolist()
    below: dict[int, list[int]] = {leaf: [] for leaf in old}
    for node in old:
        while (parent := above[node]) >= 0:
            reached = parent in below
            below.setdefault(parent, []).append(node)
            if reached:
                break
            node = parent
    old += [node for node in _children_first(below, above) if len(below[node]) > 1]
    number = {node: new for new, node in enumerate(old)}
    new_parents, new_lengths = np.full(len(old), -1, np.int64), np.zeros(len(old))
    for new, node in enumerate(old[:-1]):
        new_lengths[new] = lengths[node]
        while (node := above[node]) not in number:
            new_lengths[new] += lengths[node]
        new_parents[new] = number[node]
    return Tree(new_parents, new_lengths), old


def _children_first(below: dict[int, list[int]], above: list[int]) -> list[int]:
    order, stack = [], [next(node for node in below if above[node] < 0)]
    while stack:
        order.append(stack.pop())
        stack += below[order[-1]]
    return order[::-1]


def preorder(tree: Tree) -> list[int]:
    """Each node, then the subtrees of its children one after the other."""
    order, stack = [], [tree.root]
    while stack:
        order.append(stack.pop())
        stack += reversed(tree.children[order[-1]])
    return order


def clades(tree: Tree) -> list[int]:
    """The leaves below each node, as the bits of a number."""
    below = [1 << leaf for leaf in range(tree.leaf_count)] + [0] * (len(tree) - tree.leaf_count)
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        below[parent] |= below[node]
    return below


def splits(tree: Tree) -> list[int]:
    """For the branch above each node, the leaves on the side away from leaf 0, wherever the root is."""
    below = clades(tree)
    return [below[-1] ^ clade if clade & 1 else clade for clade in below]


def reroot(tree: Tree, node: int, height: float | None = None) -> Tree:
    """The tree rooted on the branch above `node`, `height` above it (by default halfway)."""
    if node == tree.root:
        return tree
    height = tree.lengths[node] / 2 if height is None else height
    parents, lengths = [*tree.parents.tolist(), -1], [*tree.lengths.tolist(), 0.0]
    step, new_parent, length = parents[node], len(tree), max(lengths[node] - height, 0.0)
    parents[node], lengths[node] = len(tree), height
    while step >= 0:
        old_parent = parents[step]
        parents[step], lengths[step], length = new_parent, length, lengths[step]
        new_parent, step = step, old_parent
    return build_tree(parents, lengths, range(tree.leaf_count))[0]


def resolve(tree: Tree) -> tuple[Tree, list[int]]:
    """A binary tree whose added branches have length 0, and the old node that each node stands for."""
    parents, lengths, source = tree.parents.tolist(), tree.lengths.tolist(), list(range(len(tree)))
    for node, children in enumerate(tree.children):
        waiting = list(children)
        for first in range(0, 2 * len(children) - 4, 2):  # pairing off in turn keeps the tree shallow
            parents[waiting[first]] = parents[waiting[first + 1]] = len(parents)
            waiting.append(len(parents))
            parents.append(node)
            lengths.append(0.0)
            source.append(node)
    binary, old = build_tree(parents, lengths, range(tree.leaf_count))
    return binary, [source[node] for node in old]


def regraft(tree: Tree, pruned: int, target: int) -> Tree:
    """One SPR move: the subtree at `pruned` goes to the middle of the branch above `target`."""
    parents = [*tree.parents.tolist(), int(tree.parents[target])]
    lengths = [*tree.lengths.tolist(), tree.lengths[target] / 2]
    parents[pruned] = parents[target] = len(tree)
    lengths[target] /= 2
    return build_tree(parents, lengths, range(tree.leaf_count))[0]


def spr_neighbours(tree: Tree, radius: int) -> Iterator[Tree]:
    """Each unrooted shape that one subtree's move of up to `radius` branches gives, once, nearest first.

    The tree must be binary. Radius 1 gives the NNI neighbours.
    """
    seen = {frozenset(splits(tree))}
    for steps in range(1, radius + 1):
        for node in range(tree.root):
            # With the root on a branch, either side of that branch can be the part that moves.
            rooted = reroot(tree, node)
            for pruned, rest in (rooted.children[-1], rooted.children[-1][::-1]):
                targets = [rest]
                for _ in range(steps + 1):
                    targets = [child for target in targets for child in rooted.children[target]]
                for target in targets:
                    moved = regraft(rooted, pruned, target)
                    if (shape := frozenset(splits(moved))) not in seen:
                        seen.add(shape)
                        yield moved
