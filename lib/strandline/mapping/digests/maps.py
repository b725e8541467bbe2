"""A restriction map, and the lengths of its pieces that fit the measurements best."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np

from strandline.arrays import Floats

SLACK = 1e-9  # a relative error that is only rounding


class Band(NamedTuple):
    """A measured fragment, which is these pieces of the map."""

    length: float
    pieces: list[int]


@dataclass(frozen=True)
class RestrictionMap:
    """The pieces between neighbouring cuts, left to right, and the enzymes that cut after each.

    Bit 0 of a cutter is the first enzyme and bit 1 the second. A linear map's last is 0.
    """

    pieces: tuple[float, ...]
    cutters: tuple[int, ...]
    error: float  # the largest, as a share of the measured length


@dataclass(frozen=True)
class Maps:
    """`complete` says that no other map fits, mirror images and rotations aside."""

    maps: list[RestrictionMap]
    complete: bool


def listed(found: Iterable[RestrictionMap | None], limit: int) -> Maps:
    """At most `limit` maps, best fit first. A None among them says that the search was cut short."""
    everything = list(found)
    maps = sorted(filter(None, everything), key=lambda each: (each.error, each.pieces, each.cutters))
    return Maps(maps[:limit], None not in everything and len(maps) <= limit)


def best_fit(bands: Sequence[Band], cutters: Sequence[int]) -> RestrictionMap:
    """The lengths that make the largest relative error least. Every piece must be a band of its own."""
    pieces: Floats = np.zeros(len(cutters))
    for band in bands:
        if len(band.pieces) == 1:
            pieces[band.pieces[0]] = band.length
    if _error(bands, pieces) > SLACK:
        pieces = _least_largest_error(bands, len(cutters))
    rounded = tuple(float(f"{piece:.10g}") for piece in pieces)
    return RestrictionMap(rounded, tuple(cutters), round(_error(bands, pieces), 9))


def _error(bands: Sequence[Band], pieces: Floats) -> float:
    return max(abs(float(pieces[band.pieces].sum()) / band.length - 1) for band in bands)


def _least_largest_error(bands: Sequence[Band], count: int) -> Floats:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.addVars(count + 1, np.zeros(count + 1), np.full(count + 1, np.inf))
    solver.changeColCost(count, 1.0)  # the last variable is the error
    unit = max(band.length for band in bands)
    for band in bands:
        columns = np.array([*band.pieces, count], np.int32)
        shares = [unit / band.length] * len(band.pieces)
        solver.addRow(-np.inf, 1.0, len(columns), columns, np.array([*shares, -1.0]))
        solver.addRow(1.0, np.inf, len(columns), columns, np.array([*shares, 1.0]))
    solver.run()
    return np.array(solver.getSolution().col_value[:count]) * unit
