"""A small SVG writer. A plotting library would take longer to start than a thousand samples take to draw."""

import base64
import math
import re
import struct
import zlib
from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np

from strandline.arrays import Codes

WIDTH = 560  # narrow enough for its text to be read on a phone
INK, FAINT, RULE = "#1f2933", "#66727f", "#cfd6dd"
BLUE, ORANGE = "#1f6fb2", "#d9730d"
# Okabe and Ito's colours, which stay apart under colour blindness, and then some of Paul Tol's.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933", "#882255")
LETTER_WIDTH = 7

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_LONGEST_LABEL = 32


class Svg:
    def __init__(self, height: float, title: str, width: float = WIDTH) -> None:
        self._parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" role="img" '
            f'aria-label="{_safe(title)}" font-family="sans-serif" font-size="12" fill="{INK}">'
        ]

    def add(self, tag: str, text: str = "", tip: str = "", **attributes: Any) -> None:
        """An attribute's `_` stands for `-`, and a trailing one is dropped."""
        pairs = "".join(
            f' {key.rstrip("_").replace("_", "-")}="{_value(v)}"' for key, v in attributes.items()
        )
        inside = _safe(text) + (f"<title>{_safe(tip)}</title>" if tip else "")
        self._parts.append(f"<{tag}{pairs}>{inside}</{tag}>" if inside else f"<{tag}{pairs}/>")

    def text(self, x: float, y: float, text: str, anchor: str = "start", **attributes: Any) -> None:
        self.add("text", text, x=x, y=y, text_anchor=anchor, **attributes)

    def label(self, x: float, y: float, name: str, anchor: str = "end", **attributes: Any) -> None:
        """A user's name, cut to fit, and whole on hovering."""
        cut = len(name) > _LONGEST_LABEL
        self.text(
            x, y, name[: _LONGEST_LABEL - 1] + "…" if cut else name, anchor, tip=name * cut, **attributes
        )

    def box(self, x: float, y: float, width: float, height: float, fill: str, **attributes: Any) -> None:
        self.add("rect", x=x, y=y, width=width, height=height, fill=fill, **attributes)

    def stroke(self, path: str, colour: str = INK, width: float = 1, **attributes: Any) -> None:
        self.add("path", d=path, fill="none", stroke=colour, stroke_width=width, **attributes)

    def pixels(self, x: float, y: float, width: float, height: float, rgb: Codes) -> None:
        """A grid of coloured cells, which as shapes would be too many."""
        source = "data:image/png;base64," + base64.b64encode(_png(rgb)).decode()
        stretch = {"preserveAspectRatio": "none", "style": "image-rendering:pixelated"}
        self.add("image", "", "", x=x, y=y, width=width, height=height, href=source, **stretch)

    def x_axis(self, left: float, right: float, y: float, end: float, title: str = "") -> None:
        self.stroke(polyline([(left, y), (right, y)]), RULE)
        for tick in ticks(end, 7):
            x = left + (right - left) * tick / end
            self.stroke(polyline([(x, y), (x, y + 4)]), FAINT)
            self.text(x, y + 17, brief(tick), "middle", fill=FAINT)
        if title:
            self.text((left + right) / 2, y + 33, title, "middle", fill=FAINT)

    def __str__(self) -> str:
        return "".join([*self._parts, "</svg>"])


def polyline(points: Iterable[tuple[float, float]]) -> str:
    return "M" + " ".join(f"{_value(float(x))},{_value(float(y))}" for x, y in points)


def label_width(names: Iterable[str]) -> int:
    return LETTER_WIDTH * min(max(map(len, names), default=0), _LONGEST_LABEL) + 20


def ticks(end: float, most: int) -> list[float]:
    """Round numbers from 0 to `end`."""
    if end <= 0:
        return []
    power = 10.0 ** math.floor(math.log10(end / most))
    step = next(power * factor for factor in (1, 2, 5, 10) if end / (power * factor) <= most)
    return [index * step for index in range(int(end / step + 1e-9) + 1)]


def brief(number: float) -> str:
    for size, letter in ((1e6, "M"), (1e3, "k")):
        if number >= size:
            return f"{number / size:.3g}{letter}"
    return f"{number:.3g}"


def _safe(text: str) -> str:
    return escape(_NOT_XML.sub("", text))


def _value(value: Any) -> str:
    return f"{value:.1f}".removesuffix(".0") if isinstance(value, float | np.floating) else _safe(str(value))


def _png(rgb: Codes) -> bytes:
    height, width, _ = rgb.shape
    unfiltered = np.pad(rgb.reshape(height, -1), ((0, 0), (1, 0)))
    chunks = [
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(unfiltered.tobytes()),
        b"IEND",
    ]
    framed = (
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
