"""Rows of intervals on one axis: fragments in a superstring, or the pieces of restriction maps."""

from collections.abc import Mapping, Sequence

from strandline.report.svg import PALETTE, WIDTH, Svg, label_width

_ROW = 20
_NARROWEST_LABELLED = 28

Interval = tuple[float, float, str]  # start, end, label


def interval_rows(rows: Mapping[str, Sequence[Interval]], title: str, axis: str) -> str:
    left = label_width(rows)
    longest = max(end for intervals in rows.values() for _, end, _ in intervals) or 1
    scale = (WIDTH - 18 - left) / longest
    svg = Svg(_ROW * len(rows) + 46, title)
    for row, (name, intervals) in enumerate(rows.items()):
        svg.label(left - 8, _ROW * row + 15, name)
        for start, end, label in intervals:
            width = scale * (end - start)
            svg.box(
                left + scale * start, _ROW * row + 3, width, _ROW - 4, PALETTE[0], stroke="white", tip=label
            )
            if width >= max(_NARROWEST_LABELLED, 7 * len(label)):
                svg.text(left + scale * (start + end) / 2, _ROW * row + 15, label, "middle", fill="white")
    svg.x_axis(left, WIDTH - 18, _ROW * len(rows) + 6, longest, axis)
    return str(svg)
