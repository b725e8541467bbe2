"""The cleaned overlap graph: contigs as arcs of one ring, and open overlaps as chords between their ends."""

import math
from collections.abc import Sequence

import numpy as np

from strandline.overlap.graph import Link
from strandline.report.svg import BLUE, FAINT, ORANGE, Svg, brief

_SIZE, _RADIUS = 340, 120
_CENTRE = _SIZE / 2
_REPEAT_DEPTH = 1.6
_NARROWEST_LABELLED = 0.25  # radians


def contig_graph(
    names: Sequence[str], lengths: Sequence[int], depths: Sequence[float], links: Sequence[Link]
) -> str:
    """An arc grows with the root of its contig's length, so that short repeats can be seen."""
    svg = Svg(_SIZE, "The overlap graph after cleaning", _SIZE)
    roots = np.sqrt(lengths)
    borders = 2 * math.pi * np.concatenate([[0], np.cumsum(roots)]) / roots.sum()
    margins = np.minimum(np.diff(borders) / 6, 0.08)
    starts, ends = borders[:-1] + margins, borders[1:] - margins
    for link in links:
        leaves = (starts if link.source_reverse else ends)[link.source]
        enters = (ends if link.target_reverse else starts)[link.target]
        # Ends that lie near each other are joined near the ring, and far ones through the middle.
        reach = _RADIUS * max(0.0, math.cos(leaves - enters)) ** 4
        middle = math.atan2(math.sin(leaves) + math.sin(enters), math.cos(leaves) + math.cos(enters))
        svg.stroke(f"M{_point(leaves)}Q{_point(middle, reach)} {_point(enters)}", FAINT, 1.5)
    usual = float(np.average(depths, weights=lengths))
    for name, length, depth, start, end in zip(names, lengths, depths, starts, ends):
        arc = f"M{_point(start)}A{_RADIUS},{_RADIUS} 0 {int(end - start > math.pi)} 1 {_point(end)}"
        colour = ORANGE if depth > _REPEAT_DEPTH * usual else BLUE
        svg.stroke(arc, colour, 10, tip=f"{name}: {length:,} bases, {depth:.0f}×")
        if end - start > _NARROWEST_LABELLED:
            x, y = _position((start + end) / 2, _RADIUS + 28)
            svg.text(x, y + 4, f"{brief(length)}b" if length >= 1000 else f"{length} b", "middle")
    return str(svg)


def _position(angle: float, radius: float) -> tuple[float, float]:
    return _CENTRE + radius * math.sin(angle), _CENTRE - radius * math.cos(angle)


def _point(angle: float, radius: float = _RADIUS) -> str:
    return "{:.1f},{:.1f}".format(*_position(angle, radius))
