"""Which stretch of each read the others bear out: chimeras, junk and unknown adapters are not."""

import numpy as np

from strandline.arrays import Ints
from strandline.overlap.noisy.ends import SHORTEST_READ
from strandline.overlap.noisy.overlaps import Overlaps
from strandline.overlap.noisy.profile import Profile

_ALWAYS_ENOUGH = 3  # overlaps across a position
_WITNESSES_AGAINST_ONE = 4


def supported_stretches(overlaps: Overlaps, lengths: Ints, profile: Profile) -> tuple[Ints, Ints, int]:
    """The start and end of each read's longest sound stretch, and the number of chimeras.

    A position is unsound if the reads that should match it do not. Where there are none to ask, as
    at low depth, it stands. A read that overlaps nothing is left empty.
    """
    starts, ends = np.zeros((2, len(lengths)), np.int64)
    chimeras = 0
    overlaps = overlaps.select(overlaps.read != overlaps.other)
    for read, own in enumerate(overlaps.by_read(len(lengths))):
        stretches = _sound_stretches(own, lengths, int(lengths[read]), profile) if len(own) else []
        stretches = [(start, end) for start, end in stretches if end - start >= SHORTEST_READ]
        if stretches:
            starts[read], ends[read] = max(stretches, key=lambda stretch: stretch[1] - stretch[0])
            chimeras += sum(end - start >= 2 * profile.hang for start, end in stretches) > 1
    return starts, ends, chimeras


def _sound_stretches(own: Overlaps, lengths: Ints, length: int, profile: Profile) -> list[tuple[int, int]]:
    left, right = own.hangs(lengths)
    # The matches on the two sides of a false join may pass each other by chance.
    margin = profile.hang // 4
    matched_from = own.start + margin * (left > profile.hang)
    matched_to = np.maximum(own.end - margin * (right > profile.hang), matched_from)
    expected_from, expected_to = own.start - left, own.end + right

    edges = np.unique(np.concatenate([[0, length], matched_from, matched_to, expected_from, expected_to]))
    matched = _depth_at(edges[:-1], matched_from, matched_to)
    expected = _depth_at(edges[:-1], expected_from, expected_to)
    unsound = (matched < _ALWAYS_ENOUGH) & (expected >= _WITNESSES_AGAINST_ONE * matched + 2)
    bounds = edges[np.flatnonzero(np.diff(unsound, prepend=True, append=True))].reshape(-1, 2)
    is_matched = [
        matched[np.searchsorted(edges, start) : np.searchsorted(edges, end)].any() for start, end in bounds
    ]
    return [(start, end) for start, end in bounds[is_matched].tolist()]


def _depth_at(positions: Ints, starts: Ints, ends: Ints) -> Ints:
    return np.searchsorted(np.sort(starts), positions, "right") - np.searchsorted(
        np.sort(ends), positions, "right"
    )
