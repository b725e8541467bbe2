"""From a hybridization table to an order of its probes, with what speaks for and against that order."""

import logging
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from strandline.arrays import Ints
from strandline.errors import TooLittleData
from strandline.mapping.conflict import Conflict, minimal_conflict
from strandline.mapping.hybridization.chimeras import split_suspects, suspect_clones
from strandline.mapping.hybridization.exhaustive import optimal_tour
from strandline.mapping.hybridization.firmness import extra_blocks, support
from strandline.mapping.hybridization.gaps import bound_blocks, fewest_blocks
from strandline.mapping.hybridization.hamming import Table
from strandline.mapping.pq_shape import Shape
from strandline.mapping.pqtree import PQTree
from strandline.tours.search import TourSearch

log = logging.getLogger(__name__)

MOST_NOISY_PROBES = 5000  # distances are kept for all pairs
_CONFLICT_TRIES = 20
_SCREENED_WEIGHT = 100


@dataclass(frozen=True)
class Adjacency:
    """`verdict` is firm, loose, or twins for probes with equal columns."""

    left: int
    right: int
    verdict: str
    extra_blocks: int | None = None
    support: float | None = None


@dataclass(frozen=True)
class ProbeMap:
    """With no `proof`, the bound is one block for each clone that has a hit."""

    order: list[int]
    blocks: Ints
    lower_bound: int
    adjacencies: list[Adjacency]
    shape: Shape | None = None
    conflict: Conflict | None = None
    suspects: dict[int, int] = field(default_factory=dict)  # clone: its number of parts
    proof: dict[str, Any] | None = None
    proof_probes: list[int] = field(default_factory=list)


def order_probes(table: Table, circular: bool, screen_chimeras: bool, seed: int) -> ProbeMap:
    if not len(table.hits.ones):
        raise TooLittleData("No clone hits any probe. Check that hits are written as 1.")
    twins = table.equal_columns()
    distinct = table.take_columns(np.array([group[0] for group in twins]))
    log.info("%d clones, %d probes, %d distinct", len(table.hits), table.width, len(twins))
    if table.is_complete and (tree := PQTree.of(table.hits, circular)):
        log.info("the table has consecutive ones")
        return replace(_read_from_tree(distinct, twins, circular), shape=tree.shape())
    if len(twins) > MOST_NOISY_PROBES:
        raise TooLittleData(
            f"The table has errors or untested cells, and its {len(twins):,} distinct probes are more than "
            f"the {MOST_NOISY_PROBES:,} that can then be ordered. Split it, for instance by chromosome."
        )
    if not circular:
        distinct, twins = distinct.with_zero_column(), [[], *twins]
    found = _minimise_gaps(distinct, twins, screen_chimeras, np.random.default_rng(seed))
    return replace(found, conflict=_tested_conflict(table, circular))


def _read_from_tree(table: Table, twins: list[list[int]], circular: bool) -> ProbeMap:
    tree = PQTree.empty_for(table.hits, circular)
    tree.add_all(table.hits)
    shape = tree.shape()
    groups, forced = shape.frontier(), set(shape.forced_adjacencies())
    pairs = pairwise(groups + groups[:1] if circular else groups)
    links = [
        Adjacency(twins[a][-1], twins[b][0], "firm" if (min(a, b), max(a, b)) in forced else "loose")
        for a, b in pairs
        if a != b
    ]
    order = [probe for group in groups for probe in twins[group]]
    blocks = np.minimum(table.hits.sizes, 1)
    return ProbeMap(order, blocks, int(blocks.sum()), _with_twins(order, links))


def _minimise_gaps(table: Table, twins: list[list[int]], screen: bool, rng: np.random.Generator) -> ProbeMap:
    bounded = bound_blocks(table, fewest_blocks(table, rng))
    tour, trivial_bound = bounded.tour, int(np.count_nonzero(table.hits.sizes))
    lower_bound, proof = max(bounded.lower_bound, trivial_bound), bounded.proof
    log.info("%d blocks, and no order has fewer than %d", table.total(tour), lower_bound)
    if table.total(tour) > lower_bound and (optimal := optimal_tour(table, tour)) is not None:
        tour, lower_bound, proof = optimal, table.total(optimal), {"exhaustive": True}
        log.info("exhaustive search: %d blocks are the fewest", lower_bound)

    # A clone that alone bridges two stretches looks chimeric too, so a table with no gap has no suspect.
    suspects = suspect_clones(table.hits) if table.total(tour) > trivial_bound else {}
    log.info("%d clones look chimeric", len(suspects))
    trusted = table
    if screen and suspects:
        trusted = split_suspects(table, suspects)
        tour = _screened_tour(table, trusted, rng)

    ahead = zip(
        tour, np.roll(tour, -1), extra_blocks(trusted, tour, rng), support(trusted, tour, rng).tolist()
    )
    links = [
        Adjacency(twins[a][-1], twins[b][0], "loose" if extra == 0 else "firm", extra, share)
        for a, b, extra, share in ahead
        if twins[a] and twins[b] and a != b
    ]
    order = [probe for group in tour for probe in twins[group]]
    return ProbeMap(
        order,
        table.blocks(tour),
        lower_bound,
        adjacencies=_with_twins(order, links),
        suspects={clone: len(parts) for clone, parts in suspects.items()},
        proof=proof if lower_bound > trivial_bound else None,
        proof_probes=[group[0] for group in twins if group],
    )


def _screened_tour(table: Table, split: Table, rng: np.random.Generator) -> Ints:
    """The best order for the split clones. The whole ones break its ties, as some are honest bridges."""
    tour = fewest_blocks(split, rng)
    distances = _SCREENED_WEIGHT * split.filled(tour, rng).distances() + table.distances()
    return TourSearch(distances, rng).improved(tour, kicks=5 * table.width)


def _with_twins(order: list[int], links: list[Adjacency]) -> list[Adjacency]:
    """Every adjacency in map order, given those between groups of twins. A circle's last closes it."""
    link_from = {link.left: link for link in links}
    inner = [link_from.get(left, Adjacency(left, right, "twins")) for left, right in pairwise(order)]
    return inner + [link for link in links if link.left == order[-1]]


def _tested_conflict(table: Table, circular: bool) -> Conflict | None:
    """A conflict that holds however the untested cells might turn out, if a few tries find one."""
    clones = np.argsort(table.untested.sizes, kind="stable")
    for _ in range(_CONFLICT_TRIES):
        if not (conflict := minimal_conflict(table.hits.take_rows(clones), circular)):
            break
        rows = clones[conflict.rows]
        doubtful = rows[table.untested.take_rows(rows).take_columns(np.array(conflict.columns)).sizes > 0]
        if not len(doubtful):
            return Conflict(sorted(rows.tolist()), conflict.columns)
        clones = clones[~np.isin(clones, doubtful)]
    return None
