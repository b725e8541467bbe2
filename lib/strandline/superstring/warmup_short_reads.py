"""Compiles the kernels of both stages for short reads, by assembling a tiny circle."""

import numpy as np

from strandline.overlap.short_reads import Intake, overlap_short_reads
from strandline.strings.packed import Packed
from strandline.superstring.short_reads import Options, assemble_short_reads


def warm_up() -> None:
    circle = np.random.default_rng(0).integers(0, 4, 300, np.uint8)
    reads = Packed.of([np.roll(circle, -start)[:80] for start in range(0, len(circle), 10)])
    intake = Intake(depth=100, seed=0, threads=1)
    intake.add(reads, None, paired=False)
    result = overlap_short_reads(intake, min_overlap=25, threads=1)
    assemble_short_reads(result.graph, result.reads, Options())
