"""Compiles the kernels that long reads need, from minimizers to polishing."""

import numpy as np

from strandline.overlap.noisy.long_reads import LongIntake
from strandline.overlap.noisy.passes import overlap_long_reads
from strandline.strings.packed import Packed
from strandline.strings.sketch import sketch
from strandline.superstring.noisy.passes import assemble_long_reads
from strandline.superstring.short_reads import Options


def warm_up() -> None:
    genome = np.random.default_rng(0).integers(0, 4, 1200, np.uint8)
    reads = Packed.of([genome[start : start + 600] for start in range(0, 601, 100)])
    reads.codes[300::600] ^= 1  # errors, so that there is something to polish
    intake = LongIntake()
    intake.add(reads, (20 + reads.codes).astype(np.uint8))
    assemble_long_reads(overlap_long_reads(intake).found, None, Options())
    sketch(genome)
