"""Hill climbing on the likelihood by NNI and SPR moves. Parsimony picks the moves worth trying."""

import logging
from collections.abc import Sequence

import numpy as np

from strandline.phylogeny.fitting import fit_model, smooth
from strandline.phylogeny.likelihood import Likelihood
from strandline.phylogeny.models import Model
from strandline.phylogeny.parsimony import Parsimony
from strandline.phylogeny.parsimony_kernels import FAR, GAINED, LOST, NEAR, STEPS
from strandline.phylogeny.sites import Sites
from strandline.phylogeny.tree import Tree
from strandline.phylogeny.unrooted import Move, Unrooted

log = logging.getLogger(__name__)

_RADIUS = 10
_FAR_MOVES = 3  # tried for each subtree, beside its NNIs
_SMALL = 50_000  # leaves times patterns, up to which moves that parsimony speaks against are tried too
_MOST_ROUNDS = 20
_LEAST_GAIN = 0.01
_HOPELESS = 10.0  # so far behind after the first fit, a move is given up


def most_likely(starts: Sequence[Tree], sites: Sites, parsimony: Parsimony) -> tuple[Tree, Model]:
    tree, model = fit_model(starts[0], sites)
    likelihood = Likelihood(tree, sites, model)
    if _climb(likelihood, parsimony):
        tree, model = fit_model(likelihood.fitted_tree(), sites, model)
        likelihood.restart(tree, model)
        _climb(likelihood, parsimony)
    return likelihood.fitted_tree(), model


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


def _climb(likelihood: Likelihood, parsimony: Parsimony) -> bool:
    """Move subtrees until none gains, and say whether any did."""
    tree = likelihood.tree
    thorough = likelihood.sites.codes.size <= _SMALL
    unsettled = set(range(len(tree.neighbours)))
    parsimony.look_at(tree)
    for round_number in range(_MOST_ROUNDS):
        score, stirred = smooth(likelihood), set()
        log.info("likelihood search, round %d: log likelihood %.2f", round_number + 1, score)
        for subtree, joint in tree.subtrees():
            for move in _worth_trying(parsimony, tree, subtree, joint, thorough):
                if unsettled.isdisjoint(move):
                    continue
                origin = tree.beyond(joint, subtree)
                if (reached := try_move(likelihood, move, score - _HOPELESS)) > score + _LEAST_GAIN:
                    score = reached
                    likelihood.keep()
                    parsimony.look_at(tree)
                    stirred.update(other for node in (*origin, *move) for other in tree.neighbours[node])
                    break
                likelihood.undo()
        if not (unsettled := stirred):
            return round_number > 0
    return True


def _worth_trying(
    parsimony: Parsimony, tree: Unrooted, subtree: int, joint: int, thorough: bool
) -> list[Move]:
    moves = parsimony.moves(subtree, joint, _RADIUS)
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
