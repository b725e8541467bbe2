"""Trees for tests, and slow, plain ways to look at them."""

import itertools

import numpy as np

from strandline.pairwise.scoring import DNA
from strandline.phylogeny.history import History
from strandline.phylogeny.topology import build_tree


def from_nested(nested):
    """A tree with branches of 0.1 from nested lists of leaf numbers."""
    parent_of = {}

    def visit(item, parent):
        key = item if isinstance(item, int) else ("inner", len(parent_of))
        parent_of[key] = parent
        for child in [] if isinstance(item, int) else item:
            visit(child, key)

    visit(nested, None)
    keys = list(parent_of)
    parents = [-1 if parent_of[key] is None else keys.index(parent_of[key]) for key in keys]
    leaves = [keys.index(leaf) for leaf in sorted(key for key in keys if isinstance(key, int))]
    return build_tree(parents, [0.1] * len(keys), leaves)[0]


def random_tree(leaves, rng, scale=0.1, most_children=2):
    parents, tops = [-1] * leaves, list(range(leaves))
    while len(tops) > 1:
        for _ in range(min(rng.integers(2, most_children + 1), len(tops))):
            parents[tops.pop(rng.integers(len(tops)))] = len(parents)
        tops.append(len(parents))
        parents.append(-1)
    return build_tree(parents, scale * rng.uniform(0.2, 1.8, len(parents)), range(leaves))[0]


def all_trees(leaves):
    """Every unrooted binary shape, rooted beside leaf 0."""

    def insertions(item, leaf):
        yield [item, leaf]
        if not isinstance(item, int):
            yield from ([left, item[1]] for left in insertions(item[0], leaf))
            yield from ([item[0], right] for right in insertions(item[1], leaf))

    shapes = [1]
    for leaf in range(2, leaves):
        shapes = [grown for shape in shapes for grown in insertions(shape, leaf)]
    return [from_nested([0, shape]) for shape in shapes]


def lineage(tree, node):
    return {node} | (lineage(tree, tree.parents[node]) if node != tree.root else set())


def path_lengths(tree):
    table = np.zeros((tree.leaf_count, tree.leaf_count))
    for a, b in itertools.product(range(tree.leaf_count), repeat=2):
        table[a, b] = sum(tree.lengths[node] for node in lineage(tree, a) ^ lineage(tree, b))
    return table


def leaves_below(tree, node):
    return frozenset(leaf for leaf in range(tree.leaf_count) if node in lineage(tree, leaf))


def unrooted_shape(tree):
    everyone = frozenset(range(tree.leaf_count))
    sides = (leaves_below(tree, node) for node in range(tree.root))
    return frozenset(everyone - side if 0 in side else side for side in sides)


def evolve(tree, sites, rng, letters="ACGT"):
    """The rows of all nodes after Jukes-Cantor evolution."""
    states = np.zeros((len(tree), sites), np.uint8)
    states[-1] = rng.integers(len(letters), size=sites)
    for node in reversed(range(tree.root)):
        redrawn = rng.random(sites) > np.exp(-tree.lengths[node] * len(letters) / (len(letters) - 1))
        states[node] = np.where(redrawn, rng.integers(len(letters), size=sites), states[tree.parents[node]])
    return [row.tobytes().decode() for row in np.frombuffer(letters.encode(), np.uint8)[states]]


def encoded(rows, alphabet=DNA):
    return np.array([alphabet.encode(row) for row in rows])


def history_of(tree, rows, alphabet=DNA):
    """`?` is a gap that is unknown."""
    letters = np.array([list(row.encode()) for row in rows], np.uint8)
    unknown = np.isin(letters, [ord("?"), ord(alphabet.letters[alphabet.unknown])])
    return History(tree, np.where(letters == ord("?"), np.uint8(ord("-")), letters), unknown, alphabet)


def random_history(rng, leaves=5, columns=40):
    """Dense with changes, so that indels overlap, touch one another and reach both ends."""
    tree = random_tree(leaves, rng, most_children=3)
    return history_of(tree, evolve(tree, columns, rng, "ACGT---"))
