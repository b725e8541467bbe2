"""First orders of the probes that see the map as a whole, where the greedy start sees only neighbours."""

from collections.abc import Callable

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.mapping.hybridization.hamming import pair_counts
from strandline.mapping.matrix import BinaryMatrix
from strandline.mapping.pqtree import PQTree
from strandline.tours.cuts import component_labels

_MOST_SPLITTERS = 200
_LARGEST_SPECTRUM = 1500  # the eigenvectors take cubic time


def splitter_order(hits: BinaryMatrix) -> Ints:
    """Sort the probes by how many splitters lie to their left, less those to their right."""
    return _by_islands(hits, _splitter_positions)


def spectral_order(hits: BinaryMatrix) -> Ints:
    """Sort the probes along the Fiedler vector of the graph of shared clones."""
    return _by_islands(hits, _spectral_positions)


def pq_order(hits: BinaryMatrix) -> Ints:
    """Keep together as many clones as a PQ-tree accepts, taking the small ones first."""
    tree = PQTree.empty_for(hits, circular=True)
    tree.add_all(hits.take_rows(np.argsort(hits.sizes, kind="stable")))
    return np.array(tree.shape().frontier())


def _by_islands(hits: BinaryMatrix, positions: Callable[[BinaryMatrix], Floats]) -> Ints:
    """Islands share no clone, so each is ordered alone."""
    islands = _islands(hits)
    position = np.zeros(hits.width)
    for island in np.flatnonzero(np.bincount(islands) > 2):
        probes = np.flatnonzero(islands == island)
        part = hits.take_columns(probes)
        position[probes] = positions(part.take_rows(np.flatnonzero(part.sizes)))
    return np.lexsort((position, islands))


def _islands(hits: BinaryMatrix) -> Ints:
    same_clone = np.diff(hits.row_of_ones) == 0
    return component_labels(hits.width, np.column_stack([hits.ones[:-1], hits.ones[1:]])[same_clone])


def _splitter_positions(hits: BinaryMatrix) -> Floats:
    by_probe = hits.transposed()
    tried = range(0, hits.width, hits.width // _MOST_SPLITTERS + 1)
    sides = np.array([_sides(hits, by_probe, probe) for probe in tried])
    central = sides[np.minimum((sides < 0).sum(axis=1), (sides > 0).sum(axis=1)).argmax()]
    return np.sign(sides @ central) @ sides


def _sides(hits: BinaryMatrix, by_probe: BinaryMatrix, probe: int) -> Floats:
    """-1 and 1 for the two parts that remain without the probe's surroundings; all 0 if it is no splitter."""
    near = np.unique(hits.take_rows(by_probe[probe]).ones)
    far_clones = np.setdiff1d(np.arange(len(hits)), by_probe.take_rows(near).ones)
    parts = _islands(hits.take_rows(far_clones))
    large = np.flatnonzero(np.bincount(parts) > 1)
    if len(large) != 2:
        return np.zeros(hits.width)
    return (parts == large[1]).astype(float) - (parts == large[0])


def _spectral_positions(hits: BinaryMatrix) -> Floats:
    if hits.width > _LARGEST_SPECTRUM:
        return np.zeros(hits.width)
    shared = pair_counts(hits, hits)
    fiedler = np.linalg.eigh(np.diag(shared.sum(axis=1)) - shared)[1][:, 1].round(8)
    return fiedler * np.sign(fiedler[np.flatnonzero(fiedler)[0]])
