"""The tree, the nodes' sequences, the changes, the branches and the variants tell one story."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from strandline.arrays import Codes, Flags
from strandline.formats.newick import read_newick
from strandline.formats.sequences import read_fasta
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table

_GAP = ord("-")
_PLAIN = {"dna": b"ACGT", "protein": b"ACDEFGHIKLMNPQRSTVWY"}
_UNKNOWN = {"dna": ord("N"), "protein": ord("X")}
_KINDS = ("substitution", "insertion", "deletion")

_Row = dict[str, str]


@dataclass(frozen=True)
class _Nodes:
    leaves: list[str]
    root: str
    parents: dict[str, str]
    lengths: dict[str, float]
    rows: dict[str, Codes]
    missing: dict[str, list[slice]]
    alphabet: str

    def known(self, name: str) -> Flags:
        known = self.rows[name] != _UNKNOWN[self.alphabet]
        for stretch in self.missing.get(name, []):
            known[stretch] = False
        return known

    def plain(self, letters: Codes) -> Flags:
        return np.isin(letters, list(_PLAIN[self.alphabet]))


def check(folder: Path) -> Iterator[str]:
    stats, named = read_json(folder / "stats.json"), read_newick(folder / "tree.nwk")
    tree, names = named.tree, named.names
    records = read_fasta(folder / "nodes.fasta")
    if sorted(record.name for record in records) != sorted(names):
        yield "nodes.fasta and tree.nwk do not name the same nodes."
        return
    if len({len(record.sequence) for record in records}) > 1:
        yield "The rows of nodes.fasta differ in length."
        return
    missing = defaultdict(list)
    for row in read_table(folder / "missing.tsv"):
        missing[row["sample"]].append(slice(int(row["start"]), int(row["end"])))
    nodes = _Nodes(
        leaves=sorted(names[: tree.leaf_count]),
        root=names[-1],
        parents={names[node]: names[tree.parents[node]] for node in range(tree.root)},
        lengths=dict(zip(names, tree.lengths.tolist())),
        rows={record.name: np.frombuffer(record.sequence.encode(), np.uint8) for record in records},
        missing=missing,
        alphabet=stats["alphabet"],
    )
    changes = read_table(folder / "mutations.tsv")
    yield from _check_missing(nodes)
    yield from _check_changes(nodes, changes)
    yield from _check_branches(nodes, changes, read_table(folder / "branches.tsv"))
    yield from _check_variants(nodes, folder)
    counts = Counter(change["type"] for change in changes)
    if any(stats[f"{kind}s"] != counts[kind] for kind in _KINDS):
        yield "stats.json and mutations.tsv count the changes differently."


def _letters(row: Codes) -> str:
    return row.tobytes().decode().replace("-", "")


def _check_missing(nodes: _Nodes) -> Iterator[str]:
    for name, stretches in nodes.missing.items():
        if name not in nodes.rows or any(_letters(nodes.rows[name][stretch]) for stretch in stretches):
            yield f"missing.tsv lists a stretch of {name} that is not a gap in nodes.fasta."


def _check_changes(nodes: _Nodes, changes: list[_Row]) -> Iterator[str]:
    by_branch = defaultdict(list)
    for change in changes:
        by_branch[change["node"], change["parent"]].append(change)
    for node, parent in nodes.parents.items():
        if not _explains(nodes, node, parent, by_branch.pop((node, parent), [])):
            yield f"mutations.tsv does not hold just the changes from {parent} to {node} in nodes.fasta."
    for node, parent in by_branch:
        yield f"mutations.tsv has a branch from {parent} to {node}, and tree.nwk has none."
    sites = [(change["column"], change["end_column"], change["type"] == "substitution") for change in changes]
    times, positions = Counter(sites), np.cumsum(nodes.rows[nodes.root] != _GAP).tolist()
    for line, (change, site) in enumerate(zip(changes, sites), start=2):
        position = positions[int(change["column"]) - 1 : int(change["column"])]
        stated = [int(change["position"])], int(change["times"]), change["recurrent"] == "true"
        if stated != (position, times[site], times[site] > 1):
            yield f"mutations.tsv, line {line}: the position or the count of changes at the site is wrong."


def _explains(nodes: _Nodes, node: str, parent: str, changes: list[_Row]) -> bool:
    """Whether the changes cover each column that differs once, with the right letters."""
    old, new = nodes.rows[parent], nodes.rows[node]
    differs = (old != new) & nodes.known(node) & nodes.known(parent)
    differs &= (old == _GAP) | (new == _GAP) | (nodes.plain(old) & nodes.plain(new))
    for change in changes:
        span = slice(int(change["column"]) - 1, int(change["end_column"]))
        before, after = _letters(old[span][differs[span]]), _letters(new[span][differs[span]])
        kind = "substitution" if before and after else "insertion" if after else "deletion"
        found = [kind, before or "-", after or "-", str(len(before or after))]
        if not (before or after) or found != [change[key] for key in ("type", "from", "to", "length")]:
            return False
        differs[span] = False
    return not differs.any()


def _check_branches(nodes: _Nodes, changes: list[_Row], branches: list[_Row]) -> Iterator[str]:
    if sorted((branch["node"], branch["parent"]) for branch in branches) != sorted(nodes.parents.items()):
        yield "branches.tsv and tree.nwk do not have the same branches."
        return
    counts = Counter((change["node"], change["type"]) for change in changes)
    for branch in branches:
        node = branch["node"]
        if float(branch["length"]) != nodes.lengths[node]:
            yield f"branches.tsv and tree.nwk give {node} different lengths."
        if any(int(branch[f"{kind}s"]) != counts[node, kind] for kind in _KINDS):
            yield f"branches.tsv and mutations.tsv count the changes of {node} differently."


def _check_variants(nodes: _Nodes, folder: Path) -> Iterator[str]:
    root = _letters(nodes.rows[nodes.root])
    if [record.sequence for record in read_fasta(folder / "root.fasta")] != [root]:
        yield "root.fasta is not the root's row of nodes.fasta."
    lines = (folder / "variants.vcf").read_text(encoding="utf-8").split("\n")
    header, *records = (line.split("\t") for line in lines if line and not line.startswith("##"))
    if header[9:] != nodes.leaves:
        yield "variants.vcf does not have the samples of tree.nwk."
        return
    calls: dict[str, list[tuple[int, str, str]]] = {leaf: [] for leaf in nodes.leaves}
    for record in records:
        start, reference = int(record[1]) - 1, record[3]
        if not root.startswith(reference, start):
            yield f"variants.vcf, position {start + 1}: REF is not what the root has."
        alleles = {str(number): allele for number, allele in enumerate(record[4].split(","), start=1)}
        for leaf, call in zip(nodes.leaves, record[9:]):
            if call in alleles:
                calls[leaf].append((start, reference, alleles[call]))
    for leaf in nodes.leaves if nodes.alphabet == "dna" else ():
        if not _gives_leaf(nodes, leaf, root, calls[leaf]):
            yield f"variants.vcf does not turn the root into {leaf}."


def _gives_leaf(nodes: _Nodes, leaf: str, root: str, calls: list[tuple[int, str, str]]) -> bool:
    """The substitutions must always be right. A leaf with nothing unknown must come out whole."""
    row = nodes.rows[leaf]
    beside_root = row[nodes.rows[nodes.root] != _GAP]
    bases, indels = list(root), [call for call in calls if len(call[1] + call[2]) > 2]
    for start, reference, allele in calls:
        if len(reference + allele) == 2:
            bases[start : start + 1] = [allele]
    called = np.frombuffer("".join(bases).encode(), np.uint8)
    expected = np.where(nodes.plain(beside_root), beside_root, np.frombuffer(root.encode(), np.uint8))
    opening = max((len(reference) for start, reference, _ in indels if start == 0), default=0)
    if len(called) != len(root) or ((called != expected) & (beside_root != _GAP))[opening:].any():
        return False
    if leaf in nodes.missing or not nodes.plain(row[row != _GAP]).all() or not nodes.plain(beside_root).any():
        return True
    for start, reference, allele in indels:
        anchor = bases[start : start + 1] if allele[:1] == reference[:1] else [allele[:1]]
        bases[start : start + len(reference)] = ["".join(anchor) + allele[1:], *[""] * (len(reference) - 1)]
    return "".join(bases) == _letters(row)
