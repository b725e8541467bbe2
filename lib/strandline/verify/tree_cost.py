"""The leaves are the aligned genomes, the cost is that of the written rows, and the bounds are proven."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

from strandline.arrays import Codes, Flags
from strandline.formats.newick import read_newick
from strandline.formats.sequences import read_fasta
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table
from strandline.pairwise.scoring import ALPHABETS
from strandline.verify.leaf_costs import broken_words, costs_less, median_cost

_GAP = 0
_RAGGED = 10
_SLACK = 1e-6


class _Prices:
    """Symbols are the gap, the plain letters, the unknown letter, and the other ambiguous ones."""

    def __init__(self, alphabet: str, costs: dict[str, Any]) -> None:
        self.alphabet, self.unit, self.gap_open = ALPHABETS[alphabet], costs["unit"], costs["gap_open"]
        self.plain, self.unknown = len(self.alphabet.plain), self.alphabet.unknown + 1
        self.members = np.pad(self.alphabet.members, (1, 0))
        self.members[[_GAP, self.unknown], _GAP] = True
        substitution = shortest = np.array(costs["substitution"], np.int64)
        for via in range(self.plain):
            shortest = np.minimum(shortest, shortest[:, [via]] + shortest[[via]])
        self.steps, self.detours = np.pad([substitution, shortest], ((0, 0), (1, 0), (1, 0)))
        for steps in (self.steps, self.detours):
            steps[_GAP, 1:] = steps[1:, _GAP] = costs["gap_extend"]
        self.written = np.array([self.steps[states].min(axis=0) for states in self.members])
        self.facing = np.array([self.detours[states].min(axis=0) for states in self.members])
        self.pairs = np.array([self.facing[:, states].min(axis=1) for states in self.members])
        self.opens = np.where(self.members[:, _GAP], 0, self.gap_open)

    def encode(self, row: str) -> Codes:
        return (self.alphabet.encode(row) + 1) % (self.alphabet.gap + 1)

    def branch(self, parent: Codes, child: Codes) -> int:
        """An unknown cell is whatever its parent has."""
        parent = np.where(parent == self.unknown, _GAP, parent)
        child = np.where(child == self.unknown, parent, child)
        used = (parent != _GAP) | (child != _GAP)
        parent, child = parent[used], child[used]
        gaps = (parent == _GAP).astype(np.int8) - (child == _GAP)
        opened = (gaps != 0) & (np.diff(gaps, prepend=0) != 0)
        return int(self.written[child, parent].sum() + self.gap_open * opened.sum())

    def holds(self, sequences: list[Codes], method: str, cost: int, word_size: int) -> bool:
        """Whether no tree joins these two or three sequences for less."""
        if len(sequences) == 3:
            facing = self.facing
            columns = (facing[:, None, None] + facing[:, None] + facing).min(axis=3)
            return cost <= median_cost(sequences[0], sequences[1], sequences[2], columns)
        a, b = sequences
        if method != "words":
            return not costs_less(a, b, self.pairs, self.opens, cost)
        over = max(np.sum(a != self.unknown) - len(b), np.sum(b != self.unknown) - len(a), 0)
        by_words = broken_words(a, b, word_size, self.plain) * self.detours[self.detours > 0].min()
        return cost <= max(by_words, over * self.steps[_GAP, 1])


def check(folder: Path) -> Iterator[str]:
    stats, certificate = read_json(folder / "stats.json"), read_json(folder / "certificate.json")
    named, prices = read_newick(folder / "tree.nwk"), _Prices(stats["alphabet"], certificate["costs"])
    names, leaves = named.names, named.names[: named.tree.leaf_count]
    parents = {name: names[parent] for name, parent in zip(names, named.tree.parents[:-1])}
    texts = {record.name: record.sequence for record in read_fasta(folder / "nodes.fasta")}
    if sorted(texts) != sorted(names) or len(set(map(len, texts.values()))) > 1:
        yield "nodes.fasta does not hold an aligned row for each node of tree.nwk."
        return
    missing = _missing(folder / "missing.tsv", len(texts[names[0]]))
    yield from _check_leaves(folder, {leaf: texts[leaf] for leaf in leaves}, missing, stats["ends"], prices)
    rows = {name: prices.encode(text) for name, text in texts.items()}
    for name, row in rows.items():
        row[missing[name] & (row == _GAP)] = prices.unknown
    if any((rows[name] > prices.unknown).any() for name in names[len(leaves) :]):
        yield "An ancestor in nodes.fasta has an ambiguous letter."
        return
    _fill_ancestors(rows, parents, prices)
    cost = prices.unit * sum(prices.branch(rows[parent], rows[node]) for node, parent in parents.items())
    if abs(cost - stats["value"]) > _SLACK:
        yield f"The rows of nodes.fasta cost {cost:.12g}, not the {stats['value']} of stats.json."
    sequences = {leaf: rows[leaf][rows[leaf] != _GAP] for leaf in leaves}
    yield from _check_bounds(stats, certificate, parents, sequences, prices)


def _fill_ancestors(rows: dict[str, Codes], parents: dict[str, str], prices: _Prices) -> None:
    """An unknown cell takes a known child's state, or else its parent's. `parents` lists children first."""
    for node, parent in parents.items():
        np.copyto(
            rows[parent], rows[node], where=(rows[parent] == prices.unknown) & (rows[node] <= prices.plain)
        )
    ancestors = set(parents.values())
    for node in filter(ancestors.__contains__, reversed(parents)):
        np.copyto(rows[node], rows[parents[node]], where=rows[node] == prices.unknown)


def _missing(path: Path, width: int) -> dict[str, Flags]:
    missing: dict[str, Flags] = defaultdict(lambda: np.zeros(width, bool))
    for row in read_table(path):
        missing[row["sample"]][int(row["start"]) : int(row["end"])] = True
    return missing


def _check_leaves(
    folder: Path, texts: dict[str, str], missing: dict[str, Flags], ends: str, prices: _Prices
) -> Iterator[str]:
    given = {
        record.name: record.sequence for record in read_fasta(folder.parent / "align" / "alignment.fasta")
    }
    if sorted(given) != sorted(texts):
        yield "tree.nwk and alignment.fasta do not have the same samples."
        return
    given_missing = _missing(folder.parent / "align" / "missing.tsv", max(map(len, given.values())))
    for leaf, text in texts.items():
        letters = given[leaf].replace("-", "")
        if text.replace("-", "") != prices.alphabet.decode(prices.alphabet.encode(letters)):
            yield f"{leaf} in nodes.fasta is not the sequence of alignment.fasta."
            continue
        # Places are counted in the sample's own letters.
        unsure = np.pad(prices.encode(letters) == prices.unknown, 1)
        allowed = unsure[1:] | unsure[:-1]
        if ends == "unknown":
            allowed[:_RAGGED] = allowed[-_RAGGED:] = True
        allowed[np.cumsum(prices.encode(given[leaf]) != _GAP)[given_missing[leaf]]] = True
        if not allowed[np.cumsum(prices.encode(text) != _GAP)[missing[leaf]]].all():
            yield f"missing.tsv calls a stretch of {leaf} unknown that the alignment knows to be absent."


def _check_bounds(
    stats: dict[str, Any],
    certificate: dict[str, Any],
    parents: dict[str, str],
    sequences: dict[str, Codes],
    prices: _Prices,
) -> Iterator[str]:
    groups, trip = certificate["this_topology"], certificate.get("every_topology")
    claims = {(tuple(group["leaves"]), group["by"], group["cost"]) for group in groups}
    claims |= {((a, b), method, cost) for a, b, method, cost in (trip["pairs"] if trip else [])}
    for leaves, method, cost in sorted(claims):
        if len(leaves) not in (2, 3) or not set(leaves) <= set(sequences):
            yield f"certificate.json lists {', '.join(leaves)}, which are not two or three of the samples."
            return
        if not prices.holds([sequences[leaf] for leaf in leaves], method, cost, certificate["word_size"]):
            yield f"certificate.json overstates what {' and '.join(leaves)} must cost."
    proven = {"this topology": _packed(groups, parents), "every topology": _half_trip(trip, list(sequences))}
    for key, scope in (("topology_bound", "this topology"), ("lower_bound", stats["bound_holds_for"])):
        if (stats[key] or 0) > prices.unit * ceil(proven[scope] - _SLACK) + _SLACK:
            yield f"The {key} {stats[key]} of stats.json does not follow from certificate.json."
    if stats["proven_optimal"] and stats["method"] != "exact" and stats["lower_bound"] != stats["value"]:
        yield "stats.json calls the cost optimal, but its lower bound is below it."


def _packed(groups: list[dict[str, Any]], parents: dict[str, str]) -> float:
    """Weighted groups prove their weighted costs, provided that no branch bears a weight above 1."""
    loads: dict[str, float] = defaultdict(float)
    for group in groups:
        passing: Counter[str] = Counter()
        for node in group["leaves"]:
            while node in parents:
                passing[node] += 1
                node = parents[node]
        for node, count in passing.items():
            loads[node] += max(group["weight"], 0) * (count < len(group["leaves"]))
    return sum(max(group["weight"], 0) * group["cost"] for group in groups) / max([1, *loads.values()])


def _half_trip(trip: dict[str, Any] | None, leaves: list[str]) -> float:
    """Half the lightest 1-tree under the penalties, whose first leaf is the one with two edges."""
    if not trip or sorted(trip["penalties"]) != sorted(leaves):
        return 0
    penalties, stated = trip["penalties"], {frozenset(pair[:2]): pair[3] for pair in trip["pairs"]}
    if len(leaves) < 3:
        return stated.get(frozenset(leaves), 0)
    first = next(iter(penalties))
    edges = sorted(
        (stated.get(frozenset((a, b)), 0) + penalties[a] + penalties[b], a, b)
        for a, b in combinations(leaves, 2)
    )
    length = sum([weight for weight, *ends in edges if first in ends][:2])
    part = {leaf: leaf for leaf in leaves}
    for weight, a, b in edges:
        if first not in (a, b) and part[a] != part[b]:
            length += weight
            part = {leaf: part[a] if own == part[b] else own for leaf, own in part.items()}
    return (length - 2 * sum(penalties.values())) / 2
