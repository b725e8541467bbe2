"""Many slices of one array, copied out at once."""

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.jit import in_threads, kernel, tasks
from strandline.memory import prefetch
from strandline.strings.encoding import UNKNOWN
from strandline.strings.packed import Packed, offsets_of

_AHEAD = 8  # slices, in prefetching


def gather(codes: Codes, starts: Ints, ends: Ints, reverse: Flags | None = None, threads: int = 1) -> Packed:
    """The slices `codes[start:end]`, reverse complemented where `reverse` says so."""
    offsets = offsets_of(ends - starts)
    gathered = np.empty(offsets[-1], np.uint8)
    flags = np.zeros(len(starts), np.bool_) if reverse is None else np.ascontiguousarray(reverse)
    starts = np.ascontiguousarray(starts, np.int64)
    in_threads(
        lambda task: _copy_slices(codes, starts, flags, offsets, *task, gathered), tasks(len(starts)), threads
    )
    return Packed(gathered, offsets)


def select(sequences: Packed, chosen: Flags | Ints, threads: int = 1) -> Packed:
    return gather(
        sequences.codes, sequences.offsets[:-1][chosen], sequences.offsets[1:][chosen], threads=threads
    )


def concatenate(parts: list[Packed]) -> Packed:
    lengths = np.concatenate([np.empty(0, np.int64), *(part.lengths for part in parts)])
    codes = np.concatenate([np.empty(0, np.uint8), *(part.codes for part in parts)])
    return Packed(codes, offsets_of(lengths))


@kernel
def _copy_slices(
    codes: Codes, starts: Ints, reverse: Flags, offsets: Ints, first: int, last: int, gathered: Codes
) -> None:
    for index in range(first, last):
        prefetch(codes, starts[min(index + _AHEAD, last - 1)])
        target = gathered[offsets[index] : offsets[index + 1]]
        source = codes[starts[index] : starts[index] + len(target)]
        if reverse[index]:
            for at in range(len(target)):
                code = source[np.uint64(len(target) - 1 - at)]
                target[at] = code if code & UNKNOWN else code ^ 3
        else:
            for at in range(len(target)):
                target[at] = source[at]
