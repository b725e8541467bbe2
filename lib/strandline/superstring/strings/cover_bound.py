"""The dual of the cycle cover: prices on the strings' ends that pay for every overlap.

No overlap is longer than the price of its tail plus that of its head, and the cover's own overlaps
are exactly as long. So no cover, and no superstring, saves more than the sum of the prices.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Ints
from strandline.jit import inner, kernel
from strandline.superstring.strings.index import BASE, NONE, Index, bucket_of, file_prefixes, shared_length
from strandline.superstring.strings.joining import Joins


class EndPrices(NamedTuple):
    tails: Ints
    heads: Ints

    def most_saved(self, strands: int) -> int:
        """A superstring leaves one tail and one head unused, and is a path on each strand."""
        return int(self.tails.sum() + self.heads.sum()) // strands - int(self.tails.min() + self.heads.min())


def price_ends(index: Index, cover: Joins) -> EndPrices:
    count = len(cover.successors)
    entering = np.empty(count, np.int64)
    entering[cover.successors] = cover.overlaps
    prices = EndPrices(np.zeros(count, np.int64), np.zeros(count, np.int64))
    index.prefixes.fill(0)
    index.suffixes.fill(0)
    _price_by_length(index, cover, entering, int(entering.max()), prices, np.empty(count, np.int32))
    return prices


@kernel
def _price_by_length(
    index: Index, cover: Joins, entering: Ints, longest: int, prices: EndPrices, passed_over: Ints
) -> None:
    """Retrace the cover from its shortest overlaps up.

    A tail pays for each overlap with a head that had to settle for less. A head pays the rest of its own.
    """
    letters, offsets = index.letters, index.offsets
    longer = len(entering)
    for k in range(1, longest + 1):
        while offsets[longer] - offsets[longer - 1] <= k:
            longer -= 1
        count = 0
        for string in range(longer):
            index.prefixes[string] += np.uint64(letters[offsets[string] + k - 1]) * index.powers[k - 1]
            added = np.uint64(letters[offsets[string + 1] - k])
            index.suffixes[string] = index.suffixes[string] * BASE + added
            passed_over[count] = string
            count += entering[string] < k
        size = file_prefixes(index, passed_over[:count])
        _price_at(index, cover, prices, longer, size, k)


@inner
def _price_at(index: Index, cover: Joins, prices: EndPrices, tails: int, size: int, k: int) -> None:
    letters, offsets, _, prefixes, suffixes, buckets, earlier = index
    for tail in range(tails):
        head = buckets[bucket_of(suffixes[tail], size)] if cover.overlaps[tail] >= k else NONE
        while head != NONE:
            alike = prefixes[head] == suffixes[tail]
            if alike and shared_length(letters, offsets[tail + 1] - k, offsets[head], k) == k:
                prices.tails[tail] = k - prices.heads[head]
                break
            head = earlier[head]
        if cover.overlaps[tail] == k:
            prices.heads[cover.successors[tail]] = k - prices.tails[tail]
