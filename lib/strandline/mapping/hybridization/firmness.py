"""How firm each adjacency of a tour is. Adjacency i is that of `tour[i]` and the column after it."""

import numpy as np

from strandline.arrays import Flags, Floats, Ints
from strandline.mapping.hybridization.hamming import Table
from strandline.tours.search import TourSearch

_MOST_RESAMPLES, _FEWEST_RESAMPLES = 100, 20
_RESAMPLED_PROBES = 20_000  # over all resamples, which wide tables therefore get fewer of


def extra_blocks(table: Table, tour: Ints, rng: np.random.Generator) -> list[int | None]:
    """How many more blocks the best tour found without each adjacency has. None if all tours have it."""
    if table.width < 4:
        return [None] * table.width
    search = TourSearch(table.filled(tour, rng).distances(), rng)
    fewest = np.full(table.width, np.iinfo(np.int64).max)
    own = table.total(tour)
    for place in range(table.width):
        if fewest[place] > own:
            rival = search.without_edge(tour, place)
            lost = ~_kept(tour, rival)
            fewest[lost] = np.minimum(fewest[lost], table.total(rival))
    return np.maximum(fewest - own, 0).tolist()


def support(table: Table, tour: Ints, rng: np.random.Generator) -> Floats:
    """The share of bootstrap samples of the clones whose own short tour, found afresh, has the adjacency."""
    resamples = min(max(_RESAMPLED_PROBES // table.width, _FEWEST_RESAMPLES), _MOST_RESAMPLES)
    filled = table.filled(tour, rng)
    kept = np.zeros(table.width)
    for _ in range(resamples):
        sample = filled.take_rows(rng.integers(len(table.hits), size=len(table.hits)))
        search = TourSearch(sample.distances(), rng)
        kept += _kept(tour, search.improved(search.greedy(), kicks=table.width // 4))
    return kept / resamples


def _kept(tour: Ints, other: Ints) -> Flags:
    places = np.argsort(other)[tour]
    return np.isin(np.abs(places - np.roll(places, -1)), (1, len(tour) - 1))
