"""Values along a sequence: read depth, and conservation."""

from collections.abc import Sequence

import numpy as np

from strandline.arrays import Floats
from strandline.report.svg import BLUE, FAINT, ORANGE, RULE, WIDTH, Svg, brief, polyline, ticks
from strandline.strings.encoding import as_bytes

_LEFT, _RIGHT, _TOP, _BOTTOM = 46, WIDTH - 18, 10, 120
_POINTS = 240
_MOST_BORDERS = 60


def depth_track(windows: Sequence[dict[str, str]]) -> str:
    """The contigs lie end to end. A few very deep windows, as in a repeat, are cut off at the top."""
    widths = np.array([int(window["end"]) - int(window["start"]) for window in windows])
    ends = np.cumsum(widths)
    totals = np.cumsum(widths * np.array([float(window["depth"]) for window in windows]))
    edges = np.linspace(0, ends[-1], _POINTS + 1)
    depths = np.diff(np.interp(edges, [0, *ends], [0, *totals])) / np.diff(edges)
    top = max(1.0, min(float(depths.max()), 3 * float(np.percentile(depths, 90))))
    borders = [end for end, following in zip(ends, windows[1:]) if following["start"] == "0"]
    svg = _frame("Read depth", (0, top), "×", int(ends[-1]), borders, "position in the contigs")
    _area(svg, depths / top)
    return str(svg)


def conservation_track(rows: Sequence[str], unknown: str, block_starts: Sequence[int]) -> str:
    agreeing, present = _column_counts(rows, unknown)
    starts = np.unique(np.linspace(0, len(present), _POINTS, endpoint=False).astype(int))
    present_in, width = np.add.reduceat(present, starts), np.diff(starts, append=len(present))
    percent = 100 - 100 * (present_in - np.add.reduceat(agreeing, starts)) / np.maximum(present_in, 1)
    span = next(span for span in (1, 2, 4, 10, 20, 40, 100) if percent.min() >= 100 - span)
    svg = _frame(
        "Conservation", (100 - span, 100), "%", len(present), block_starts[1:], "column of the alignment"
    )
    _area(svg, 1 - (100 - percent) / span)
    svg.stroke(polyline(_points(present_in / width / len(rows))), ORANGE, 1.5)
    return str(svg)


def _column_counts(rows: Sequence[str], unknown: str) -> tuple[Floats, Floats]:
    """For each column, how many rows hold its commonest letter, and how many hold a letter."""
    grid = as_bytes("".join(rows)).reshape(len(rows), -1)
    letters = [
        code for code in range(ord("A"), ord("Z") + 1) if code != ord(unknown) and (grid == code).any()
    ]
    commonest, present = np.zeros((2, grid.shape[1]))
    for letter in letters:
        counts = np.count_nonzero(grid == letter, axis=0)
        commonest, present = np.maximum(commonest, counts), present + counts
    return commonest, present


def _frame(
    title: str, levels: tuple[float, float], unit: str, length: int, borders: Sequence[int], axis: str
) -> Svg:
    svg, (low, high) = Svg(_BOTTOM + 40, title), levels
    for tick in ticks(high - low, 4):
        y = _BOTTOM - (_BOTTOM - _TOP) * tick / (high - low)
        svg.stroke(polyline([(_LEFT, y), (_RIGHT, y)]), RULE)
        svg.text(_LEFT - 6, y + 4, brief(low + tick) + unit, "end", fill=FAINT)
    for border in borders if len(borders) <= _MOST_BORDERS else []:
        x = _LEFT + (_RIGHT - _LEFT) * border / length
        svg.stroke(polyline([(x, _TOP), (x, _BOTTOM)]), FAINT, stroke_dasharray="3 3")
    svg.x_axis(_LEFT, _RIGHT, _BOTTOM, length, axis)
    return svg


def _points(shares: Floats) -> list[tuple[float, float]]:
    heights = _BOTTOM - (_BOTTOM - _TOP) * np.minimum(shares, 1)
    return list(zip(np.linspace(_LEFT, _RIGHT, len(shares)).round().tolist(), heights.round().tolist()))


def _area(svg: Svg, shares: Floats) -> None:
    outline = polyline([(_LEFT, _BOTTOM), *_points(shares), (_RIGHT, _BOTTOM)])
    svg.add("path", d=outline, fill=BLUE, fill_opacity="0.45")
