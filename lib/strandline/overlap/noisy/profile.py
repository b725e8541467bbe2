"""What kind of long reads these are, and the seeds and tolerances that suit them."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.pairwise.chaining import ChainRules

_SMALL_SAMPLE = 10_000_000  # bases, below which shorter seeds still seldom match by chance
_STRAY_SHARE = 0.06  # below which a read is junk or from elsewhere, and says nothing of the sample
_SEEDS_A_READ = 100  # at least, so that shorter reads get narrower windows


class Profile(NamedTuple):
    kind: str
    k: int
    window: int
    hang: int  # how far short of its true end an overlap may stop
    block_edits: int  # in 64 bases, up to which two reads still match
    reach: int  # how far an alignment may stray from its guide in polishing
    skip_cost: float  # keeps a chain from leaping to a chance match
    min_overlap: int = 1000

    @property
    def rules(self) -> ChainRules:
        return ChainRules(
            max_gap=12 * self.hang,
            max_shift=self.hang,
            skip_cost=self.skip_cost,
            min_score=min(self.min_overlap * 3 // 4, 80),
        )


ACCURATE = Profile("accurate", k=17, window=20, hang=200, block_edits=12, reach=4, skip_cost=0.1)
NOISY = Profile("noisy", k=15, window=10, hang=300, block_edits=21, reach=5, skip_cost=0.04)
VERY_NOISY = Profile("very_noisy", k=15, window=5, hang=500, block_edits=26, reach=7, skip_cost=0.0)

_LEAST_SOLID_SHARE = ((ACCURATE, 0.7), (NOISY, 0.3), (VERY_NOISY, 0.0))


def detect_profile(lengths: Ints, solid_shares: Floats) -> Profile:
    """A read's solid share is that of its minimizers seen again. Low depth passes for noise, harmlessly."""
    on_target = solid_shares >= _STRAY_SHARE
    share = solid_shares[on_target] @ lengths[on_target] / max(int(lengths[on_target].sum()), 1)
    profile = next(profile for profile, least in _LEAST_SOLID_SHARE if share >= least)
    ordered = np.sort(np.append(lengths[on_target], 0))
    typical = int(ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)])
    return profile._replace(
        k=13 if profile is VERY_NOISY and lengths.sum() < _SMALL_SAMPLE else profile.k,
        window=min(profile.window, max(5, typical // (2 * _SEEDS_A_READ))),
        hang=min(profile.hang, max(typical // 8, 70)),
        min_overlap=min(profile.min_overlap, max(typical // 16, 40)),
    )
