"""From aligned rows to a tree, by the search that was asked for."""

import logging
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.pairwise.scoring import Alphabet
from strandline.phylogeny.distance_trees import neighbor_joining, upgma
from strandline.phylogeny.likelihood_search import most_likely
from strandline.phylogeny.models import Model
from strandline.phylogeny.parsimony import (
    Parsimony,
    informative_columns,
    most_parsimonious,
    with_parsimony_lengths,
)
from strandline.phylogeny.rooting import root_at_midpoint, root_on_outgroup
from strandline.phylogeny.sites import corrected_distances, indel_characters, site_patterns
from strandline.phylogeny.topology import build_tree, resolve
from strandline.phylogeny.tree import Tree

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Estimate:
    tree: Tree
    model: Model | None = None  # given where the lengths are those of highest likelihood under it


def infer_tree(
    rows: Codes, alphabet: Alphabet, search: str, seed: int, costs: Ints | None = None
) -> Estimate:
    """A tree to give to `place_root`. Only `parsimony` uses the costs."""
    if search == "upgma":
        return Estimate(upgma(corrected_distances(site_patterns(rows, alphabet))))
    kinds: dict[bytes, int] = {}
    kind_of = [kinds.setdefault(row.tobytes(), len(kinds)) for row in rows]
    distinct = rows[np.unique(kind_of, return_index=True)[1]]
    estimate = _search(distinct, alphabet, search, np.random.default_rng(seed), costs)
    return Estimate(_with_twins(estimate.tree, kind_of), estimate.model)


def _search(
    rows: Codes, alphabet: Alphabet, search: str, rng: np.random.Generator, costs: Ints | None
) -> Estimate:
    sites = site_patterns(rows, alphabet)
    log.info("%s on %d distinct sequences and %d site patterns", search, len(rows), len(sites.weights))
    if search == "neighbor_joining" or len(rows) == 1:
        return Estimate(neighbor_joining(corrected_distances(sites)))
    columns = informative_columns(sites)
    # The model knows no indels, but where substitutions leave a choice, the start's choice stands.
    characters = np.hstack([columns, indel_characters(rows, alphabet)])
    shape = most_parsimonious(Parsimony(characters, alphabet, costs if search == "parsimony" else None), rng)
    start = with_parsimony_lengths(shape, sites)
    if search == "parsimony":
        return Estimate(start)
    return Estimate(*most_likely(start, sites, Parsimony(columns, alphabet)))


def _with_twins(tree: Tree, kind_of: list[int]) -> Tree:
    """Identical rows were searched as one leaf, and now hang from it at distance zero."""
    parents = np.concatenate([tree.parents, kind_of])
    lengths = np.concatenate([tree.lengths, np.zeros(len(kind_of))])
    return build_tree(parents, lengths, range(len(tree), len(parents)))[0]


def place_root(tree: Tree, outgroup: Collection[int]) -> Tree:
    """The tree rooted on the outgroup, or without one at its midpoint, and made binary."""
    return resolve(root_on_outgroup(tree, outgroup) if outgroup else root_at_midpoint(tree))[0]
