"""A sample's cleaned reads, as the overlap stage hands them on."""

from dataclasses import dataclass

from strandline.strings.packed import Packed


@dataclass(frozen=True)
class Reads:
    """Short reads 2i and 2i + 1 are mates for i < pairs, each as sequenced; the rest are single.

    A mate that was trimmed away is empty. `long` holds reads that need approximate overlaps:
    nanopore, HiFi and Sanger.
    """

    short: Packed
    pairs: int
    long: Packed
