"""Choosing the root: between an outgroup and the rest, or at the middle of the longest path."""

from collections.abc import Collection

import numpy as np

from strandline.phylogeny.topology import build_tree, clades, reroot
from strandline.phylogeny.tree import Tree


def root_at_midpoint(tree: Tree) -> Tree:
    if tree.leaf_count < 2:
        return tree
    parents, lengths = tree.parents.tolist(), tree.lengths.tolist()
    reach, farthest = [0.0] * len(tree), list(range(len(tree)))
    longest, node = -1.0, 0
    for inner in range(tree.leaf_count, len(tree)):
        first, second, *_ = sorted(tree.children[inner], key=lambda child: -reach[child] - lengths[child])
        reach[inner], farthest[inner] = reach[first] + lengths[first], farthest[first]
        if (path := reach[inner] + reach[second] + lengths[second]) > longest:
            longest, node = path, farthest[first]
    height = longest / 2
    while height > lengths[node] and parents[node] != tree.root:
        height -= lengths[node]
        node = parents[node]
    return reroot(tree, node, min(height, lengths[node]))


def root_on_outgroup(tree: Tree, outgroup: Collection[int]) -> Tree:
    """Root on the branch that parts the outgroup's leaves from the others.

    If no branch does, it is the branch that puts the fewest leaves on the wrong side.
    """
    if not 0 < len(outgroup) < tree.leaf_count:
        return root_at_midpoint(tree)
    outside = sum(1 << leaf for leaf in outgroup)
    tree = _gather(tree, outside)
    wrong = np.array([(clade ^ outside).bit_count() for clade in clades(tree)[:-1]])
    rooted = reroot(tree, int(np.minimum(wrong, tree.leaf_count - wrong).argmin()))
    return balance_root(rooted)


def is_split_off(tree: Tree, leaves: Collection[int]) -> bool:
    """Whether these leaves are all that lies on one side of the root."""
    below = clades(tree)
    return sum(1 << leaf for leaf in leaves) in (below[child] for child in tree.children[-1])


def _gather(tree: Tree, outside: int) -> Tree:
    """Where the outgroup is several children of a polytomy, put them under a node of their own."""
    below = clades(tree)
    for node, children in enumerate(tree.children):
        for side in (outside, below[-1] ^ outside) if len(children) > 2 else ():
            members = [child for child in children if below[child] & side == below[child]]
            if sum(below[child] for child in members) == side:
                parents = np.append(tree.parents, node)
                parents[members] = len(tree)
                return build_tree(parents, np.append(tree.lengths, 0.0), range(tree.leaf_count))[0]
    return tree


def balance_root(tree: Tree) -> Tree:
    """Slide the root along its branch so that, as far as can be, both sides' leaves are equally deep."""
    depths, sizes = np.zeros(len(tree)), [clade.bit_count() for clade in clades(tree)]
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        depths[parent] += (depths[node] + tree.lengths[node]) * sizes[node] / sizes[parent]
    left, right = tree.children[-1]
    lengths = tree.lengths.copy()
    whole = lengths[left] + lengths[right]
    # A margin keeps the root off both ends, where it would merge with a node.
    lengths[left] = np.clip((whole + depths[right] - depths[left]) / 2, 0.1 * whole, 0.9 * whole)
    lengths[right] = whole - lengths[left]
    return Tree(tree.parents, lengths)
