"""Tables drawn as grids of coloured cells: clones by probes, and distances."""

from collections.abc import Sequence

import numpy as np

from strandline.arrays import Codes, Flags, Floats
from strandline.report.svg import FAINT, RULE, WIDTH, Svg, label_width

_PANEL = 320
_MOST_CELLS = 1000  # a side
_MOST_LABELS = 60
_EMPTY, _UNTESTED, _HIT, _BROKEN = range(4)
_CELL_COLOURS = np.array([(246, 248, 250), (207, 214, 221), (31, 111, 178), (217, 115, 13)], np.uint8)
_NEAR_TO_FAR = np.array([(250, 250, 225), (127, 205, 187), (44, 127, 184), (20, 35, 95)])


def probe_grid(hits: Flags, untested: Flags, title: str, circular: bool = False) -> str:
    """A clone whose hits do not form one run is drawn in the warning colour."""
    # An untested cell continues whatever stands before it.
    last_tested = np.maximum.accumulate(np.where(untested, 0, np.arange(hits.shape[1])), axis=1)
    filled = np.take_along_axis(hits, last_tested, axis=1)
    before = np.roll(filled, 1, axis=1)
    before[:, 0] &= circular
    broken = (filled & ~before).sum(axis=1, keepdims=True) > 1
    cells = np.where(hits, np.where(broken, _BROKEN, _HIT), np.where(untested, _UNTESTED, _EMPTY))
    for axis, size in enumerate(cells.shape):
        cells = np.maximum.reduceat(cells, np.arange(0, size, -(-size // _MOST_CELLS)), axis)
    height = int(np.clip(_PANEL * hits.shape[0] / hits.shape[1], _PANEL / 4, _PANEL))
    svg = Svg(height + 26, title, _PANEL + 20)
    svg.pixels(19, 20, _PANEL, height, _CELL_COLOURS[cells])
    svg.box(19, 20, _PANEL, height, "none", stroke=RULE)
    svg.text(19 + _PANEL / 2, 13, f"{hits.shape[1]:,} probes", "middle", fill=FAINT)
    svg.text(-20 - height / 2, 12, f"{hits.shape[0]:,} clones", "middle", fill=FAINT, transform="rotate(-90)")
    return str(svg)


def heat_map(names: Sequence[str], distances: Floats) -> str:
    """Colour follows the rank of a distance, so that one outgroup does not wash out the rest."""
    labelled = len(names) <= _MOST_LABELS
    margin = label_width(names) if labelled else 10
    side = min(WIDTH - margin - 96, 22 * len(names))
    cell = side / len(names)
    svg = Svg(max(side, 130) + margin + 8, "Distances between the samples")
    step = -(-len(names) // _MOST_CELLS)
    shown = np.nan_to_num(distances[::step, ::step], nan=float(np.nanmax(distances)))
    levels = np.unique(shown)
    svg.pixels(margin, 4, side, side, _shade(np.searchsorted(levels, shown) / max(len(levels) - 1, 1)))
    size = min(12, round(cell))
    for index, name in enumerate(names if labelled else []):
        middle = (index + 0.5) * cell + size / 3
        svg.label(margin - 5, 4 + middle, name, font_size=size)
        svg.label(-side - 9, margin + middle, name, font_size=size, transform="rotate(-90)")
    svg.pixels(margin + side + 24, 8, 14, 120, _shade(np.linspace(1, 0, 60)[:, None]))
    for share in np.linspace(0, 1, min(4, len(levels))):
        level = levels[round(share * (len(levels) - 1))]
        svg.text(margin + side + 44, 132 - 120 * share, f"{level:.3g}", fill=FAINT)
    return str(svg)


def _shade(shares: Floats) -> Codes:
    stops = np.linspace(0, 1, len(_NEAR_TO_FAR))
    return np.stack([np.interp(shares, stops, channel) for channel in _NEAR_TO_FAR.T], axis=-1).astype(
        np.uint8
    )
