"""What a guide reads across a gap, with the two contig ends pinned to it base for base."""

from typing import NamedTuple

import edlib

from strandline.arrays import Codes
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.links import Sighting
from strandline.mapping.scaffolding.paths import Template
from strandline.strings.encoding import decode, reverse_complement

_PROBE = 250  # bases of each contig that are looked for
_MARGIN = 600  # of the guide, on either side
_WORST_FIT = 0.35
_ERROR_SPREAD, _ERROR_FLOOR = 1.5, 0.03  # from the error in the flanks to that allowed between them


class Crossing(NamedTuple):
    """In `text` the left contig stops at `start`, and the right one's first `lead` bases are `end:led`."""

    error: float
    text: str
    start: int
    end: int
    lead: int
    led: int

    @property
    def template(self) -> Template:
        text = self.text[self.start : self.led]
        return Template(text, self.lead, round(len(text) * (_ERROR_SPREAD * self.error + _ERROR_FLOOR)))


def stretch_of(guide: Codes, sighting: Sighting) -> str:
    """The guide around a sighting, read in the sighting's direction."""
    _, *limits, _ = sighting.turned() if sighting.reverse else sighting
    codes = guide[max(0, min(limits) - _MARGIN) : max(0, max(limits) + _MARGIN)]
    return decode(reverse_complement(codes) if sighting.reverse else codes)


def cross(assembly: Assembly, ends: tuple[int, int], text: str) -> Crossing | None:
    """None if the text lacks either end. Each is sought on its own side, as the gap may repeat it."""
    overlap = max(assembly.neighbours[ends[1]].values(), default=0)
    tail, head = assembly.leaving(ends[0], _PROBE), assembly.entering(ends[1], _PROBE + min(overlap, _PROBE))
    window = _MARGIN + 2 * _PROBE
    skipped = max(0, len(text) - window)
    left, right = _find(tail, text[:window]), _find(head, text[skipped:])
    if left is None or right is None:
        return None
    error = (left[0] + right[0]) / (len(tail) + len(head))
    return Crossing(error, text, left[2], skipped + right[1], len(head), skipped + right[2])


def _find(probe: str, text: str) -> tuple[int, int, int] | None:
    found = edlib.align(probe, text, "HW", "locations", k=int(_WORST_FIT * len(probe))) if text else None
    if not found or found["editDistance"] < 0:
        return None
    start, last = found["locations"][0]
    return found["editDistance"], start, last + 1
