"""Screening for chimeric clones: those whose probes fall into parts that no other clone links."""

import numpy as np

from strandline.arrays import Ints
from strandline.mapping.hybridization.hamming import Table, pair_counts
from strandline.mapping.matrix import BinaryMatrix
from strandline.tours.cuts import component_labels


def suspect_clones(hits: BinaryMatrix) -> dict[int, list[Ints]]:
    """Each suspect's parts. A probe that only this clone hits proves nothing, and joins the largest."""
    shared = pair_counts(hits, hits)
    suspects = {}
    for clone, probes in enumerate(hits):
        linked = shared[np.ix_(probes, probes)] > 1
        if linked.all():
            continue
        part = component_labels(len(probes), np.argwhere(linked))
        witnessed = linked.diagonal()
        if len(labels := np.unique(part[witnessed])) > 1:
            part[~witnessed] = np.bincount(part[witnessed]).argmax()
            suspects[clone] = [probes[part == label] for label in labels]
    return suspects


def split_suspects(table: Table, suspects: dict[int, list[Ints]]) -> Table:
    """The table with a row for each part of a suspect."""
    pieces = [(clone, part) for clone, row in enumerate(table.hits) for part in suspects.get(clone, [row])]
    hits = BinaryMatrix.of(table.width, [part.tolist() for _, part in pieces])
    return Table(hits, table.untested.take_rows(np.array([clone for clone, _ in pieces])))
