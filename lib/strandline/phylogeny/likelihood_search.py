"""Hill climbing on the likelihood by NNI and SPR moves. Parsimony picks the moves worth trying."""

import logging

import numpy as np

from strandline.arrays import Ints
from strandline.phylogeny.distance_trees import neighbor_joining
from strandline.phylogeny.fitting import fit_model, rough_model, smooth
from strandline.phylogeny.likelihood import Likelihood
from strandline.phylogeny.models import Model
from strandline.phylogeny.parsimony import Parsimony
from strandline.phylogeny.parsimony_kernels import FAR, GAINED, LOST, NEAR, STEPS
from strandline.phylogeny.sites import Sites, corrected_distances
from strandline.phylogeny.topology import splits
from strandline.phylogeny.tree import Tree
from strandline.phylogeny.unrooted import Move, Unrooted

log = logging.getLogger(__name__)

_RADIUS = 10
_FAR_MOVES = 3  # tried for each subtree, beside its NNIs
_SMALL = 200_000  # leaves times patterns times states
_MOST_ROUNDS = 20
_LEAST_GAIN = 0.01
_LEAST_GAIN_OF_SECOND_START = 0.1
_HOPELESS, _HOPELESS_SHARE = 10.0, 5e-5  # a move this far behind after its first fit is given up


def most_likely(start: Tree, sites: Sites, parsimony: Parsimony) -> tuple[Tree, Model]:
    """Climb under a rough model, fit the model in full, and climb once more, on large data by NNI alone."""
    start, model = rough_model(start, sites)
    likelihood = Likelihood(start, sites, model)
    score, tree = _climb(likelihood, parsimony, _RADIUS), likelihood.fitted_tree()
    if _is_small(sites):
        second = neighbor_joining(corrected_distances(sites))
        if set(splits(second)) not in (set(splits(start)), set(splits(tree))):
            likelihood.restart(second, model)
            if _climb(likelihood, parsimony, _RADIUS) > score + _LEAST_GAIN_OF_SECOND_START:
                tree = likelihood.fitted_tree()
    likelihood.restart(*fit_model(tree, sites, model))
    _climb(likelihood, parsimony, _RADIUS if _is_small(sites) else 1)
    return likelihood.fitted_tree(), likelihood.model


def try_move(likelihood: Likelihood, move: Move, hopeless: float = -np.inf) -> float:
    """Make the move, fit the branches around both of its ends, and return the log likelihood."""
    subtree, joint, near, far = move
    left, right = likelihood.tree.beyond(joint, subtree)
    likelihood.move(move)
    around = [(joint, near), (joint, far), (joint, subtree)]
    likelihood.fit_lengths(around)
    if (score := likelihood.log_likelihood()) < hopeless:
        return score
    behind = [
        (near, other) for other in likelihood.tree.beyond(near, joint) if {near, other} != {left, right}
    ]
    likelihood.fit_lengths([*behind, (left, right), *around])
    return likelihood.log_likelihood()


def _is_small(sites: Sites) -> bool:
    """Small data can afford a second start, and moves that parsimony speaks against. They need both most."""
    return sites.codes.size * len(sites.alphabet.plain) <= _SMALL


def _climb(likelihood: Likelihood, parsimony: Parsimony, radius: int) -> float:
    """Move subtrees until none gains. Each round looks only where the last one changed something."""
    tree, thorough = likelihood.tree, _is_small(likelihood.sites)
    unsettled = set(range(len(tree.neighbours)))
    parsimony.look_at(tree)
    for _ in range(_MOST_ROUNDS):
        score, stirred = smooth(likelihood), set[int]()
        log.info("log likelihood %.2f; trying moves of up to %d branches", score, radius)
        for subtree, joint in tree.subtrees():
            priced = parsimony.moves(subtree, joint, radius)
            for move in _worth_trying(priced, tree, subtree, joint, thorough):
                if unsettled.isdisjoint(move):
                    continue
                origin = tree.beyond(joint, subtree)
                hopeless = score - _HOPELESS + _HOPELESS_SHARE * score
                if (reached := try_move(likelihood, move, hopeless)) > score + _LEAST_GAIN:
                    score = reached
                    likelihood.keep()
                    parsimony.look_at(tree)
                    stirred.update(other for node in (*origin, *move) for other in tree.neighbours[node])
                    break
                likelihood.undo()
        if not (unsettled := stirred):
            break
    return score


def _worth_trying(moves: Ints, tree: Unrooted, subtree: int, joint: int, thorough: bool) -> list[Move]:
    if not thorough:
        moves = moves[(moves[:, GAINED] > 0) & (moves[:, LOST] <= 2 * moves[:, GAINED])]
    if len(moves) == 0:
        return []
    gained, lost = moves[:, GAINED], moves[:, LOST]
    moves = moves[np.lexsort((moves[:, STEPS], (lost - gained) / np.sqrt(lost + gained + 1)))]
    is_nni = moves[:, STEPS] == 1
    # Each NNI is the move of four different subtrees, and is left to one of them.
    nnis = [
        (near, far)
        for near, far in moves[is_nni][:, [NEAR, FAR]].tolist()
        if joint < near and subtree == tree.beyond(joint, near)[0]
    ]
    targets = moves[~is_nni][:_FAR_MOVES, [NEAR, FAR]].tolist() + nnis
    return [Move(subtree, joint, near, far) for near, far in targets]
