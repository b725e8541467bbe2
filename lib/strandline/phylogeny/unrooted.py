"""An unrooted binary tree that the searches edit in place."""

from typing import NamedTuple, TypeAlias

import numpy as np

from strandline.phylogeny.topology import build_tree
from strandline.phylogeny.tree import Tree

Branch: TypeAlias = tuple[int, int]
Edit: TypeAlias = tuple[int, int, float | None]  # a branch and its new length, or None to cut it


class Move(NamedTuple):
    """The subtree that hangs from `joint` takes the joint along to the branch from `near` to `far`."""

    subtree: int
    joint: int
    near: int
    far: int


class Unrooted:
    """`neighbours[a][b]` is the length of the branch between a and b. Leaves come first."""

    def __init__(self, leaf_count: int) -> None:
        self.leaf_count = leaf_count
        self.neighbours: list[dict[int, float]] = [{} for _ in range(2 * leaf_count - 2)]

    @classmethod
    def from_tree(cls, tree: Tree) -> "Unrooted":
        """Nodes keep their numbers. The root goes, and its two branches become one."""
        unrooted = cls(tree.leaf_count)
        for node in range(tree.root):
            other = across(tree, node)
            at_root = tree.parents[node] == tree.root
            unrooted.edit(node, other, float(tree.lengths[node] + at_root * tree.lengths[other]))
        return unrooted

    def to_tree(self) -> Tree:
        """The tree, rooted in the middle of leaf 0's branch."""
        root = len(self.neighbours)
        parents, lengths = [-1] * (root + 1), [0.0] * (root + 1)
        for near, far in self.branches():
            parents[far], lengths[far] = near, self.neighbours[near][far]
        [(first, length)] = self.neighbours[0].items()
        parents[0] = parents[first] = root
        lengths[0] = lengths[first] = length / 2
        return build_tree(parents, lengths, range(self.leaf_count))[0]

    def lengths_on(self, tree: Tree) -> Tree:
        """The tree that this one was made from, with the present lengths."""
        lengths = np.array([*(self.neighbours[node][across(tree, node)] for node in range(tree.root)), 0.0])
        lengths[tree.children[-1]] /= 2
        return Tree(tree.parents, lengths)

    def edit(self, a: int, b: int, length: float | None) -> None:
        if length is None:
            del self.neighbours[a][b], self.neighbours[b][a]
        else:
            self.neighbours[a][b] = self.neighbours[b][a] = length

    def beyond(self, node: int, seen_from: int) -> list[int]:
        return sorted(other for other in self.neighbours[node] if other != seen_from)

    def branches(self) -> list[Branch]:
        """Every branch, pointing away from leaf 0, depth first, so that each lies close to the last."""
        found, stack = [], [(0, first) for first in self.neighbours[0]]
        while stack:
            near, far = stack.pop()
            found.append((near, far))
            stack += [(far, onward) for onward in self.beyond(far, near)]
        return found

    def subtrees(self) -> list[Branch]:
        """Every (subtree, joint) that can move."""
        return [(a, b) for pair in self.branches() for a, b in (pair, pair[::-1]) if b >= self.leaf_count]

    def edits_for(self, move: Move) -> list[Edit]:
        subtree, joint, near, far = move
        left, right = self.beyond(joint, subtree)
        healed = self.neighbours[joint][left] + self.neighbours[joint][right]
        half = self.neighbours[near][far] / 2
        cuts: list[Edit] = [(joint, left, None), (joint, right, None), (near, far, None)]
        return [*cuts, (left, right, healed), (joint, near, half), (joint, far, half)]


def across(tree: Tree, node: int) -> int:
    """The node at the other end of the branch above `node`, once the root of a binary tree is gone."""
    parent = int(tree.parents[node])
    return parent if parent != tree.root else sum(tree.children[parent]) - node
