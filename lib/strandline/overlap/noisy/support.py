"""Which stretch of each read the others bear out: chimeras, junk and unknown adapters are not."""

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.overlap.noisy.ends import SHORTEST_READ
from strandline.overlap.noisy.overlaps import Overlaps
from strandline.overlap.noisy.profile import Profile

_ALWAYS_ENOUGH = 3  # overlaps across a position
_DEEP = 8
_LEAST_MARGIN = 40
_WITNESSES_AGAINST_ONE = 4
_LEAST_FLANK = 200  # longer than the overlaps of tiled amplicons


def supported_stretches(
    overlaps: Overlaps, lengths: Ints, is_witness: Flags, profile: Profile
) -> tuple[Ints, Ints, int]:
    """The start and end of each read's longest sound stretch, and the number of chimeras.

    A position is unsound if the reads that should match it do not. Where there are none to ask, as
    at low depth, it stands. A read that overlaps nothing is left empty.
    """
    starts, ends = np.zeros((2, len(lengths)), np.int64)
    chimeras = 0
    overlaps = overlaps.select((overlaps.read != overlaps.other) & is_witness[overlaps.other])
    for read, own in enumerate(overlaps.by_read(len(lengths))):
        stretches = _sound_stretches(own, lengths, int(lengths[read]), profile) if len(own) else []
        stretches = [(start, end) for start, end in stretches if end - start >= SHORTEST_READ]
        if stretches:
            starts[read], ends[read] = max(stretches, key=lambda stretch: stretch[1] - stretch[0])
            chimeras += sum(end - start >= 2 * profile.hang for start, end in stretches) > 1
    # No chain reaches past a molecule's last minimizer, so that much is no sign of a fault.
    unseen = profile.k + profile.window
    return (
        starts * (starts > unseen),
        np.where(lengths - ends <= unseen, lengths * (ends > 0), ends),
        chimeras,
    )


def _sound_stretches(own: Overlaps, lengths: Ints, length: int, profile: Profile) -> list[tuple[int, int]]:
    left, right = own.hangs(lengths)
    # The matches on the two sides of a false join may pass each other by chance.
    margin = max(profile.hang // 4, _LEAST_MARGIN)
    matched_from = own.start + margin * (left > profile.hang)
    matched_to = np.maximum(own.end - margin * (right > profile.hang), matched_from)
    expected_from, expected_to = own.start - left, own.end + right

    edges = np.unique(
        np.concatenate(
            [
                [0, length],
                matched_from,
                matched_to,
                expected_from,
                expected_to,
                own.end - margin,
                own.start + margin,
            ]
        ).clip(0, length)
    )
    matched = _depth_at(edges[:-1], matched_from, matched_to)
    expected = _depth_at(edges[:-1], expected_from, expected_to)
    unsound = (matched < _ALWAYS_ENOUGH) & (expected >= _WITNESSES_AGAINST_ONE * matched + 2)
    unsound |= _is_joint(edges[:-1], matched, own, profile.hang, margin)
    bounds = edges[np.flatnonzero(np.diff(unsound, prepend=True, append=True))].reshape(-1, 2)
    is_matched = [
        matched[np.searchsorted(edges, start) : np.searchsorted(edges, end)].any() for start, end in bounds
    ]
    return [(start, end) for start, end in bounds[is_matched].tolist()]


def _is_joint(positions: Ints, matched: Ints, own: Overlaps, hang: int, margin: int) -> Flags:
    """Where something is ligated to an amplicon or a whole molecule, so that no read goes on to disagree.

    Many long overlaps stop there, and few pass: either many more start, or next to nothing matches.
    """
    is_long = own.end - own.start >= max(_LEAST_FLANK, 2 * margin)
    starts, ends = own.start + margin, np.maximum(own.end - margin, own.start + margin)
    around = positions + hang * np.array([[[-2], [-1]], [[1], [2]]])
    both_sides = _depth_at(around, starts, ends).max(axis=1).min(axis=0)
    one_side = _depth_at(around, starts[is_long], ends[is_long]).max(axis=(0, 1))
    passing = _depth_at(positions, starts, ends)
    is_seam = np.minimum(both_sides, one_side) >= _WITNESSES_AGAINST_ONE * (passing + 1)
    is_cliff = one_side >= _DEEP * (matched + 1)
    return (is_seam & (passing < _DEEP)) | (is_cliff & (matched < _ALWAYS_ENOUGH))


def _depth_at(positions: Ints, starts: Ints, ends: Ints) -> Ints:
    return np.searchsorted(np.sort(starts), positions, "right") - np.searchsorted(
        np.sort(ends), positions, "right"
    )
