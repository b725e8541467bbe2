"""The tables that go with a tree: its changes, its branches and its unknown stretches."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from strandline.arrays import Floats
from strandline.formats.tables import write_table
from strandline.phylogeny.changes import KINDS, Change, times_changed
from strandline.phylogeny.history import GAP, History, runs
from strandline.phylogeny.topology import clades, preorder
from strandline.phylogeny.tree import Tree

_MUTATION_COLUMNS = "node parent type column end_column position from to length times recurrent"
_BRANCH_COLUMNS = "node parent leaves length support cost substitutions insertions deletions"


def write_mutations(path: Path, history: History, names: Sequence[str], changes: list[Change]) -> None:
    positions, parents = history.root_positions(), history.tree.parents.tolist()

    def lines() -> Iterator[list[Any]]:
        for (start, end, kind, node, old, new), times in zip(changes, times_changed(changes)):
            place = [start + 1, end, int(positions[start])]
            letters = [old or "-", new or "-", len(old or new)]
            yield [names[node], names[parents[node]], kind, *place, *letters, times, times > 1]

    write_table(path, _MUTATION_COLUMNS.split(), lines())


def write_branches(
    path: Path, tree: Tree, names: Sequence[str], supports: Floats, costs: Floats, changes: list[Change]
) -> None:
    counts, below = Counter((change.node, change.kind) for change in changes), clades(tree)

    def lines() -> Iterator[list[Any]]:
        for node in preorder(tree)[1:]:
            support = None if math.isnan(supports[node]) else round(supports[node])
            figures = [
                below[node].bit_count(),
                float(f"{tree.lengths[node]:.8g}"),
                support,
                whole_if_whole(costs[node]),
            ]
            yield [names[node], names[tree.parents[node]], *figures, *(counts[node, kind] for kind in KINDS)]

    write_table(path, _BRANCH_COLUMNS.split(), lines())


def write_unknown_gaps(path: Path, history: History, names: Sequence[str]) -> None:
    lines = (
        [name, start, end]
        for name, row, unknown in zip(names, history.rows, history.unknown)
        for start, end in runs((unknown & (row == GAP)).view(np.int8))
    )
    write_table(path, ["sample", "start", "end"], lines)


def whole_if_whole(cost: float) -> float:
    return int(cost) if cost == int(cost) else float(cost)
