"""Long reads with their qualities, and how many of the sample's reads each stands for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.overlap.slices import concatenate, gather
from strandline.strings.packed import Packed

NO_QUALITY = 255  # stands for the scores of a FASTA read
MOST_BASES = 1_000_000_000


@dataclass(frozen=True)
class LongReads:
    sequences: Packed
    qualities: Codes  # parallel to sequences.codes
    weights: Floats

    @classmethod
    def of(cls, sequences: Packed, qualities: Codes | None = None) -> Self:
        if qualities is None:
            qualities = np.full(len(sequences.codes), NO_QUALITY, np.uint8)
        return cls(sequences, qualities, np.ones(len(sequences)))

    @classmethod
    def joined(cls, parts: Sequence["LongReads"]) -> Self:
        parts = [LongReads.of(Packed.of([])), *parts]
        return cls(
            concatenate([part.sequences for part in parts]),
            np.concatenate([part.qualities for part in parts]),
            np.concatenate([part.weights for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.sequences)

    @property
    def lengths(self) -> Ints:
        return self.sequences.lengths

    @property
    def bases(self) -> int:
        return len(self.sequences.codes)

    def select(self, reads: Ints | Flags, weights: Floats | None = None) -> Self:
        """The chosen reads, with new weights if any are given."""
        reads = np.arange(len(self))[reads]
        chosen = self.pieces(reads, np.zeros(len(reads), np.int64), self.lengths[reads])
        return chosen if weights is None else type(self)(chosen.sequences, chosen.qualities, weights)

    def pieces(self, reads: Ints, starts: Ints, ends: Ints) -> Self:
        """A stretch of each of the given reads, as a read of its own."""
        origins = self.sequences.offsets[reads]
        sequences, qualities = (
            gather(codes, origins + starts, origins + ends)
            for codes in (self.sequences.codes, self.qualities)
        )
        return type(self)(sequences, qualities.codes, self.weights[reads])


class LongIntake:
    """Collects batches. Whenever they pass `most_bases`, every other read is let go."""

    def __init__(self, most_bases: int = MOST_BASES) -> None:
        self.reads = self.bases = 0
        self._most_bases, self._held, self._stride = most_bases, 0, 1
        self._parts: list[LongReads] = []

    def add(self, reads: Packed, qualities: Codes | None) -> None:
        part = LongReads.of(reads, qualities)
        self._parts.append(_every(self._stride, part, first=-self.reads % self._stride))
        self.reads, self.bases = self.reads + len(part), self.bases + part.bases
        self._held += self._parts[-1].bases
        if self._held > self._most_bases:
            self._parts, self._stride = [_every(2, self.finish(), first=0)], 2 * self._stride
            self._held = self._parts[0].bases

    def finish(self) -> LongReads:
        parts, self._parts = self._parts, []
        return LongReads.joined(parts)


def _every(stride: int, reads: LongReads, first: int) -> LongReads:
    if stride == 1:
        return reads
    return reads.select(np.arange(first, len(reads), stride), stride * reads.weights[first::stride])
