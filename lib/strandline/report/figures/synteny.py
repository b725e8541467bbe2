"""Where the collinear blocks lie in each genome, and dot plots of one genome against another."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from strandline.arrays import Ints
from strandline.report.svg import BLUE, FAINT, ORANGE, PALETTE, RULE, WIDTH, Svg, brief, label_width, polyline
from strandline.strings.encoding import as_bytes

_ROW, _BAR = 22, 8
_SIDE, _MARGIN = 190, 24
_DOTS = 500
_THINNEST = 0.4  # a block narrower than this is not drawn


@dataclass(frozen=True)
class Piece:
    """A stretch of one block, placed on the sample's records laid end to end."""

    block: int
    start: int
    end: int
    reverse: bool


@dataclass(frozen=True)
class Layout:
    length: int
    pieces: list[Piece]  # in the order of the alignment's columns


def block_diagram(layouts: Mapping[str, Layout]) -> str:
    left, longest = label_width(layouts), max(layout.length for layout in layouts.values())
    scale = (WIDTH - 18 - left) / longest
    svg = Svg(_ROW * len(layouts) + 46, "Collinear blocks in each genome")
    for row, (name, layout) in enumerate(layouts.items()):
        y = _ROW * (row + 0.5)
        svg.label(left - 8, y + 4, name)
        svg.stroke(polyline([(left, y), (left + scale * layout.length, y)]), FAINT)
        for piece in layout.pieces:
            if (width := scale * (piece.end - piece.start)) >= _THINNEST:
                colour = PALETTE[(piece.block - 1) % len(PALETTE)]
                top = y if piece.reverse else y - _BAR
                svg.box(left + scale * piece.start, top, width, _BAR, colour, tip=f"block {piece.block}")
    svg.x_axis(left, WIDTH - 18, _ROW * len(layouts) + 6, longest, "position in the genome")
    return str(svg)


def dot_plot(across: Layout, across_row: str, up: Layout, up_row: str, title: str) -> str:
    """A dot for every so many columns in which both genomes have a base."""
    svg = Svg(_SIDE + _MARGIN + 6, title, _SIDE + _MARGIN + 6)
    svg.box(_MARGIN, 4, _SIDE, _SIDE, "none", stroke=RULE)
    present = [as_bytes(row) != ord("-") for row in (across_row, up_row)]
    shared = np.flatnonzero(present[0] & present[1])
    columns = shared[:: -(-len(shared) // _DOTS) or 1]
    (xs, x_reverse), (ys, y_reverse) = (
        _positions(layout, np.cumsum(has_base)[columns] - 1)
        for layout, has_base in zip((across, up), present)
    )
    xs, ys = _MARGIN + _SIDE * xs // across.length, 4 + _SIDE - _SIDE * ys // up.length
    for colour, chosen in ((BLUE, x_reverse == y_reverse), (ORANGE, x_reverse != y_reverse)):
        dots = dict.fromkeys(f"M{x},{y}h0" for x, y in zip(xs[chosen], ys[chosen]))
        svg.stroke("".join(dots), colour, 2, stroke_linecap="round")
    svg.text(_MARGIN + _SIDE, _SIDE + 19, brief(across.length), "end", fill=FAINT)
    svg.text(_MARGIN - 4, _SIDE + 19, "0", "end", fill=FAINT)
    svg.text(-4, _MARGIN - 6, brief(up.length), "end", fill=FAINT, transform="rotate(-90)")
    return str(svg)


def _positions(layout: Layout, residues: Ints) -> tuple[Ints, Ints]:
    """Where these residues of a row lie in the genome, and whether on its other strand."""
    starts, ends, reverse = np.array([(each.start, each.end, each.reverse) for each in layout.pieces]).T
    done = np.cumsum(ends - starts)
    piece = np.searchsorted(done, residues, side="right")
    left = done[piece] - residues
    return np.where(reverse[piece], starts[piece] + left - 1, ends[piece] - left), reverse[piece]
