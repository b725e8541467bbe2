"""The rooted tree. Each branch carries its number, by which the page's script finds its changes."""

from collections.abc import Sequence
from dataclasses import dataclass

from strandline.report.svg import FAINT, INK, WIDTH, Svg, label_width, polyline, ticks

_ROW, _LEFT = 18, 6
_OUTLIER = 3  # times the next longest branch
_SHORTENED = 8
_NARROWEST_SUPPORTED = 10


@dataclass(frozen=True)
class Branch:
    node: str
    parent: str
    length: float
    support: str
    is_leaf: bool


def tree_figure(branches: Sequence[Branch]) -> str:
    """`branches` are in preorder."""
    leaves = [branch.node for branch in branches if branch.is_leaf]
    longest = _longest_to_scale(branches)
    depth = {branches[0].parent: 0.0}
    for branch in branches:
        depth[branch.node] = depth[branch.parent] + (
            branch.length if branch.length <= longest else longest / _SHORTENED
        )
    scale = (WIDTH - _LEFT - label_width(leaves) - 16) / (max(depth.values()) or 1)
    height = _heights(branches, leaves)
    svg = Svg(_ROW * len(leaves) + 44, "The tree")
    for number, branch in enumerate(branches):
        start, end, y = (
            _LEFT + scale * depth[branch.parent],
            _LEFT + scale * depth[branch.node],
            height[branch.node],
        )
        dashes = {"stroke_dasharray": "6 4"} if branch.length > longest else {}
        svg.stroke(polyline([(start, height[branch.parent]), (start, y)]), INK, 1.4, stroke_linecap="square")
        svg.stroke(polyline([(start, y), (end, y)]), INK, 1.4, **dashes)
        if branch.is_leaf:
            svg.add("circle", cx=end + 6, cy=y, r=4.5, fill=FAINT, data_leaf=number)
            svg.label(end + 15, y + 4, branch.node, "start", data_branch=number)
        elif branch.support and end - start >= _NARROWEST_SUPPORTED:
            svg.text(end - 3, y - 4, branch.support, "end", fill=FAINT, font_size=10)
        touch = {"fill_opacity": 0, "data_branch": number, "tip": branch.node}
        svg.box(start - 2, y - 6, end - start + 4, 12, INK, **touch)
    _scale_bar(svg, max(depth.values()), scale, _ROW * len(leaves) + 22)
    return str(svg)


def _longest_to_scale(branches: Sequence[Branch]) -> float:
    """A far outgroup, and the branch opposite it, would squeeze all the others into a line."""
    lengths = sorted((branch.length for branch in branches), reverse=True)
    return _OUTLIER * lengths[2] if len(lengths) > 4 and lengths[2] else lengths[0]


def _heights(branches: Sequence[Branch], leaves: Sequence[str]) -> dict[str, float]:
    height = {leaf: _ROW * (row + 0.7) for row, leaf in enumerate(leaves)}
    below: dict[str, list[float]] = {}
    for branch in reversed(branches):
        heights = below.setdefault(branch.parent, [])
        heights.append(height[branch.node])
        height[branch.parent] = (heights[0] + heights[-1]) / 2
    return height


def _scale_bar(svg: Svg, deepest: float, scale: float, y: float) -> None:
    for length in ticks(deepest, 8)[1:2]:
        svg.stroke(polyline([(_LEFT, y), (_LEFT + scale * length, y)]), INK, 1.4)
        svg.text(_LEFT + scale * length + 8, y + 4, f"{length:.3g} substitutions a site", fill=FAINT)
