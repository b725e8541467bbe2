"""A batch of reads on its way through the streaming filters."""

from dataclasses import dataclass, replace
from typing import Any, Protocol

from strandline.arrays import Codes, Flags
from strandline.overlap.slices import select
from strandline.strings.packed import Packed

_LONGEST_SHORT_READ = 400


@dataclass(frozen=True)
class Batch:
    """Phred scores are parallel to `reads.codes`. If paired, 2i and 2i + 1 are mates."""

    reads: Packed
    qualities: Codes | None = None
    paired: bool = False
    is_long: bool = False

    @property
    def mates(self) -> int:
        return 2 if self.paired else 1


class ReadFilter(Protocol):
    @property
    def figures(self) -> dict[str, Any]: ...

    def keeps(self, batch: Batch) -> Flags:
        """A flag for each read, the same for two mates."""


def selected(batch: Batch, keep: Flags) -> Batch:
    scores = (
        None if batch.qualities is None else select(Packed(batch.qualities, batch.reads.offsets), keep).codes
    )
    return replace(batch, reads=select(batch.reads, keep), qualities=scores)


def are_long(reads: Packed) -> bool:
    """Whether most bases lie in reads longer than a short-read machine gives."""
    lengths = reads.lengths
    return bool(2 * lengths[lengths > _LONGEST_SHORT_READ].sum() > lengths.sum())
