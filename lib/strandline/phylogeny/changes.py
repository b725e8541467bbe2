"""The changes on each branch: a substitution is one change, and so is an indel of any length."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from strandline.phylogeny.history import GAP, History, runs, spelled
from strandline.phylogeny.topology import preorder

SUBSTITUTION, INSERTION, DELETION = KINDS = ("substitution", "insertion", "deletion")


class Change(NamedTuple):
    """On the branch above `node`, the columns from `start` up to `end` went from `old` to `new`."""

    start: int
    end: int
    kind: str
    node: int
    old: str
    new: str

    @property
    def site(self) -> tuple[int, int, bool]:
        """What two changes share if the second repeats, alters or reverses the first."""
        return self.start, self.end, self.kind == SUBSTITUTION


def list_changes(history: History) -> list[Change]:
    """Branch by branch from the root, and along each by column. What is unknown never changes."""
    changes = []
    for node in preorder(history.tree)[1:]:
        changes += sorted([*_substitutions(history, node), *_indels(history, node)])
    return changes


def times_changed(changes: list[Change]) -> list[int]:
    """For each change, the number of branches on which its site changed."""
    counts = Counter(change.site for change in changes)
    return [counts[change.site] for change in changes]


def _substitutions(history: History, node: int) -> Iterator[Change]:
    old, new = history.rows[history.tree.parents[node]], history.rows[node]
    columns = np.flatnonzero(old != new)
    columns = columns[history.is_plain(old[columns]) & history.is_plain(new[columns])]
    for column, before, after in zip(columns.tolist(), spelled(old[columns]), spelled(new[columns])):
        yield Change(column, column + 1, SUBSTITUTION, node, before, after)


def _indels(history: History, node: int) -> Iterator[Change]:
    parent = history.tree.parents[node]
    old, new = history.rows[parent], history.rows[node]
    had, has = (old != GAP) & ~history.unknown[parent], (new != GAP) & ~history.unknown[node]
    growth = (has & ~had & ~history.unknown[parent]).view(np.int8) - (had & ~has & ~history.unknown[node])
    if not growth.any():
        return
    columns = np.flatnonzero(had | has)  # the other columns do not break an indel
    for first, last in runs(growth[columns]):
        own = columns[first:last]
        kind = INSERTION if has[own[0]] else DELETION
        yield Change(int(own[0]), int(own[-1]) + 1, kind, node, spelled(old[own]), spelled(new[own]))
