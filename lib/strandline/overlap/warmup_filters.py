"""Compiles the kernels of `screen:` and `bait:`."""

import numpy as np

from strandline.overlap.bait import grow_bait
from strandline.overlap.batch import Batch
from strandline.strings.packed import Packed


def warm_up() -> None:
    reads = Packed.of([np.random.default_rng(0).integers(0, 4, 100, np.uint8)])
    grow_bait(reads, lambda: [Batch(reads)]).keeps(Batch(reads))
