"""The tree with the fewest changes: random stepwise addition, then SPR moves, from several starts."""

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.pairwise.scoring import Alphabet
from strandline.phylogeny.parsimony_kernels import (
    FAR,
    GAINED,
    LOST,
    NEAR,
    SITES_PER_CELL,
    fill_views,
    price_moves,
)
from strandline.phylogeny.sites import Sites
from strandline.phylogeny.tree import Tree
from strandline.phylogeny.unrooted import Move, Unrooted

_RADIUS = 15
_MOST_STARTS = 30
_ENOUGH_HITS = 4
_WORK = 50_000_000  # for all starts together, where one takes the leaves squared times the cells of a view
_OVERHEAD = 100  # of visiting a view, in cells
_DEAREST = 5040  # weighted costs are scaled to whole numbers up to this, which has many divisors


class Parsimony:
    """Prices the moves of a tree. `costs[a, b]` between plain letters must be a metric, by default 1."""

    def __init__(self, characters: Codes, alphabet: Alphabet, costs: Ints | None = None) -> None:
        self._sites = Sites(characters, np.ones(characters.shape[1]), alphabet)
        members = alphabet.members
        if costs is None or len(np.unique(costs)) <= 2:
            self._costs = np.zeros((0, 0), np.int32)
            leaves = np.array([_packed(members[row].T) for row in characters])
        else:
            self._costs = np.rint(costs * _DEAREST / costs.max()).astype(np.int32)
            to_letter = np.array([self._costs[:, meanings].min(axis=1) for meanings in members])
            leaves = to_letter[characters].transpose(0, 2, 1)
        nodes = 2 * len(leaves) - 2
        self.leaf_count, self.view_size = len(leaves), leaves[0].size
        self._views = np.zeros((3 * nodes, *leaves.shape[1:]), np.int32)
        self._views[: 3 * len(leaves) : 3] = leaves
        self._spare = np.zeros((len(leaves) + 2, *leaves.shape[1:]), np.int32)
        self._moves = np.zeros((nodes, 5), np.int64)
        self._links = np.zeros((nodes, 3), np.int64)

    def look_at(self, tree: Unrooted) -> None:
        self._links[:] = [[*neighbours, -1, -1, -1][:3] for neighbours in tree.neighbours]
        fill_views(self._links, self._costs, self._views, self._moves, self._spare)

    def moves(self, subtree: int, joint: int, radius: int) -> Ints:
        """For each branch that the subtree can go to, a row of NEAR, FAR, STEPS, GAINED and LOST."""
        if joint not in self._links[subtree].tolist():  # an earlier move parted them
            return self._moves[:0]
        count = price_moves(
            self._links, self._costs, self._views, subtree, joint, radius, self._spare, self._moves
        )
        return self._moves[:count].copy()

    def cost(self, tree: Unrooted) -> int:
        if len(self._costs) == 0:
            return int(branch_changes(tree.to_tree(), self._sites).sum())
        self.look_at(tree)
        node = self.leaf_count
        around = [3 * other + list(tree.neighbours[other]).index(node) for other in tree.neighbours[node]]
        return int(self._views[around].sum(axis=0).min(axis=0).sum())


def most_parsimonious(parsimony: Parsimony, rng: np.random.Generator) -> Tree:
    """The cheapest local optimum. Starts go on until enough have reached its cost, or the work is spent."""
    starts = min(_WORK // (parsimony.leaf_count**2 * (parsimony.view_size + _OVERHEAD)), _MOST_STARTS)
    if starts < 2 or parsimony.leaf_count < 4:
        return _local_optimum(parsimony, rng).to_tree()
    trees, costs = [], []
    for _ in range(starts):
        trees.append(_local_optimum(parsimony, rng))
        costs.append(parsimony.cost(trees[-1]))
        if costs.count(min(costs)) == _ENOUGH_HITS:
            break
    return trees[costs.index(min(costs))].to_tree()


def with_parsimony_lengths(tree: Tree, sites: Sites) -> Tree:
    """The binary tree with each branch as long as its changes per column."""
    return Tree(tree.parents, branch_changes(tree, sites) / max(sites.weights.sum(), 1))


def branch_changes(tree: Tree, sites: Sites) -> Floats:
    """The changes on each branch of a binary tree, in one of the histories that have fewest."""
    members = sites.alphabet.members
    bits = members @ (1 << np.arange(members.shape[1]))
    sets = list(bits.astype(np.min_scalar_type(bits.max()))[sites.codes])
    for left, right in tree.children[tree.leaf_count :]:
        common = sets[left] & sets[right]
        sets.append(np.where(common, common, sets[left] | sets[right]))
    changes = np.zeros(len(tree))
    sets[-1] &= -sets[-1]  # the lowest bit
    for node in reversed(range(tree.root)):
        inherited = sets[node] & sets[tree.parents[node]]
        changes[node] = sites.weights[inherited == 0].sum()
        sets[node] = np.where(inherited, inherited, sets[node] & -sets[node])
    return changes


def informative_columns(sites: Sites) -> Codes:
    """The columns whose cost depends on the tree, each as often as it occurs."""
    refusals = [(~allows)[sites.codes].sum(axis=0) for allows in sites.alphabet.members.T]
    informative = np.min(refusals, axis=0) > 1
    return np.repeat(sites.codes[:, informative], sites.weights[informative].astype(np.int64), axis=1)


def _packed(flags: Flags) -> Ints:
    """Rows of flags as rows of cells. The padding allows every state, so it costs nothing."""
    padding = SITES_PER_CELL - flags.shape[1] % SITES_PER_CELL
    padded = np.pad(flags, ((0, 0), (0, padding)), constant_values=True)
    return np.ascontiguousarray(np.packbits(padded, axis=1)).view(np.int32)


def _local_optimum(parsimony: Parsimony, rng: np.random.Generator) -> Unrooted:
    tree, moved = _add_stepwise(parsimony, rng), True
    while moved:
        moved = False
        for subtree, joint in tree.subtrees():
            moved |= _move_if_cheaper(parsimony, tree, subtree, joint, _RADIUS)
    return tree


def _add_stepwise(parsimony: Parsimony, rng: np.random.Generator) -> Unrooted:
    count = parsimony.leaf_count
    first, *others = (1 + rng.permutation(count - 1)).tolist()
    tree = Unrooted(count)
    tree.edit(0, first, 0.0)
    for joint, leaf in enumerate(others, count):
        [beside] = tree.neighbours[0]
        tree.edit(0, beside, None)
        for node in (0, beside, leaf):
            tree.edit(joint, node, 0.0)
        parsimony.look_at(tree)
        _move_if_cheaper(parsimony, tree, leaf, joint, radius=count)
    return tree


def _move_if_cheaper(parsimony: Parsimony, tree: Unrooted, subtree: int, joint: int, radius: int) -> bool:
    moves = parsimony.moves(subtree, joint, radius)
    savings = moves[:, GAINED] - moves[:, LOST]
    if savings.max(initial=0) == 0:
        return False
    near, far = moves[savings.argmax(), [NEAR, FAR]].tolist()
    for edit in tree.edits_for(Move(subtree, joint, near, far)):
        tree.edit(*edit)
    parsimony.look_at(tree)
    return True
