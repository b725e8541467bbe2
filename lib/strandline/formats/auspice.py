"""A tree with its changes and metadata, as the dataset (version 2) that Nextstrain's Auspice shows."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from strandline.formats.newick import NamedTree, nested_text

_RESERVED = {"accession", "author", "div", "gt", "hidden", "none", "num_date", "support", "url", "vaccine"}
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?")  # so that 007 and 1e5 stay text
_MOST_VALUES_TO_FILTER_BY = 50

Metadata = Mapping[str, Mapping[str, str]]


@dataclass(frozen=True)
class AnnotatedTree:
    """`rows` and `supports` go by node name, and `mutations` are the rows of mutations.tsv."""

    named: NamedTree
    rows: Mapping[str, str]
    supports: Mapping[str, int]
    mutations: Sequence[Mapping[str, str]]
    is_protein: bool


@dataclass(frozen=True)
class _Colouring:
    key: str
    title: str
    values: Mapping[str, str | float]  # by node name

    @property
    def is_numeric(self) -> bool:
        return not any(isinstance(value, str) for value in self.values.values())


def write_auspice(path: Path, title: str, annotated: AnnotatedTree, metadata: Metadata) -> None:
    """Positions are the alignment's columns, so that changes within insertions have a place too."""
    tree, names = annotated.named.tree, annotated.named.names
    colourings = _metadata_colourings(names[: tree.leaf_count], metadata)
    if annotated.supports:
        colourings.append(_Colouring("support", "Branch support", annotated.supports))
    root = annotated.rows[names[-1]]
    # Auspice wants a protein to be coded by a stretch of nucleotides.
    sequences = {"nuc": "NNN" * len(root), "protein": root} if annotated.is_protein else {"nuc": root}
    head = {"version": "v2", "meta": _meta(title, colourings, sequences), "root_sequence": sequences}
    nodes = [_compact(node)[:-1] for node in _nodes(annotated, colourings)]
    nested = nested_text(
        tree,
        opening=lambda node: nodes[node] + (',"children":[' if tree.children[node] else ""),
        closing=lambda node: "]}" if tree.children[node] else "}",
    )
    path.write_text(f'{_compact(head)[:-1]},"tree":{nested}}}\n', encoding="utf-8")


def _compact(content: Any) -> str:
    return json.dumps(content, ensure_ascii=False, separators=(",", ":"))


def _metadata_colourings(samples: Sequence[str], metadata: Metadata) -> list[_Colouring]:
    columns: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for sample in samples:
        for column, value in metadata.get(sample, {}).items():
            if column and value:
                columns[column][sample] = value
    colourings = []
    for column, values in columns.items():
        key = column
        while key in _RESERVED or (key != column and key in columns):
            key += "_"
        numeric = all(_NUMBER.fullmatch(value) for value in values.values())
        colourings.append(
            _Colouring(key, column, {s: json.loads(v) if numeric else v for s, v in values.items()})
        )
    return colourings


def _meta(title: str, colourings: list[_Colouring], sequences: Mapping[str, str]) -> dict[str, Any]:
    listed = [
        {"key": each.key, "title": each.title, "type": "continuous" if each.is_numeric else "categorical"}
        for each in colourings
    ]
    filters = [
        each.key
        for each in colourings
        if not each.is_numeric and 1 < len(set(each.values.values())) <= _MOST_VALUES_TO_FILTER_BY
    ]
    whole = {"start": 1, "end": max(len(sequences["nuc"]), 2), "strand": "+"}
    return {
        "title": title,
        "updated": "XXXX-XX-XX",  # a date would make equal runs differ
        "panels": ["tree", "entropy"],
        "colorings": [*listed, {"key": "gt", "title": "Genotype", "type": "categorical"}],
        **({"filters": filters} if filters else {}),
        "genome_annotations": dict.fromkeys(sequences, whole),
    }


def _nodes(annotated: AnnotatedTree, colourings: list[_Colouring]) -> Iterable[dict[str, Any]]:
    tree, names = annotated.named.tree, annotated.named.names
    depths, mutations = [0.0] * len(tree), _mutations_by_node(annotated)
    for node in reversed(range(tree.root)):
        depths[node] = depths[tree.parents[node]] + float(tree.lengths[node])
    for name, depth in zip(names, depths):
        values = {each.key: {"value": each.values[name]} for each in colourings if name in each.values}
        branch: dict[str, Any] = {"mutations": {}}
        if name in mutations:
            branch["mutations"]["protein" if annotated.is_protein else "nuc"] = mutations[name]
        if name in annotated.supports:
            branch["labels"] = {"support": str(annotated.supports[name])}
        yield {"name": name, "node_attrs": {"div": round(depth, 10), **values}, "branch_attrs": branch}


def _mutations_by_node(annotated: AnnotatedTree) -> dict[str, list[str]]:
    """Auspice takes an indel letter by letter."""
    unknown = "X" if annotated.is_protein else "N"
    by_node: defaultdict[str, list[str]] = defaultdict(list)
    for change in annotated.mutations:
        old, new = annotated.rows[change["parent"]], annotated.rows[change["node"]]
        by_node[change["node"]] += [
            f"{old[column]}{column + 1}{new[column]}"
            for column in range(int(change["column"]) - 1, int(change["end_column"]))
            if old[column] != new[column] and unknown not in (old[column], new[column])
        ]
    return by_node
