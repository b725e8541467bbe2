"""Many sequences in one flat array, the form in which kernels take them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.strings.encoding import encode


@dataclass(frozen=True)
class Packed:
    """Sequence i is `codes[offsets[i]:offsets[i + 1]]`. Offsets are int64."""

    codes: Codes
    offsets: Ints

    @classmethod
    def of(cls, sequences: Sequence[Codes]) -> Self:
        codes = np.concatenate(sequences) if len(sequences) else np.empty(0, np.uint8)
        return cls(codes, offsets_of([len(sequence) for sequence in sequences]))

    @classmethod
    def of_dna(cls, texts: Sequence[str]) -> Self:
        return cls(encode("".join(texts)), offsets_of([len(text) for text in texts]))

    @property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def longest(self) -> int:
        return int(self.lengths.max(initial=0))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> Codes:
        return self.codes[self.offsets[index] : self.offsets[index + 1]]

    def __iter__(self) -> Iterator[Codes]:
        return (self[index] for index in range(len(self)))


def offsets_of(lengths: Sequence[int] | Ints) -> Ints:
    """Where pieces of these lengths start when laid end to end, and then their total."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, dtype=np.int64, out=offsets[1:])
    return offsets
