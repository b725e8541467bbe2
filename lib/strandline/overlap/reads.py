"""A sample's cleaned reads, as the overlap stage hands them on."""

from dataclasses import dataclass

from strandline.arrays import Floats
from strandline.strings.packed import Packed


@dataclass(frozen=True)
class Reads:
    """Short reads 2i and 2i + 1 are mates for i < pairs, each as sequenced; the rest are single.

    A mate that was trimmed away is empty. `long` holds reads that need approximate overlaps:
    nanopore, HiFi and Sanger. Where the depth was levelled, short read i stands for `weights[i]`
    reads of the sample; None means one each.
    """

    short: Packed
    pairs: int
    long: Packed
    weights: Floats | None = None
