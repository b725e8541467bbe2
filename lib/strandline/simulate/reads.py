"""Illumina-like pairs from a circular genome."""

from dataclasses import dataclass

import numpy as np

from strandline.arrays import Codes
from strandline.simulate.genomes import substituted

READ_LENGTH = 100
_INSERT_MEAN, _INSERT_SPREAD = 420, 35
_FIRST_QUALITY, _LAST_QUALITY, _QUALITY_SPREAD = 34, 22, 4


@dataclass(frozen=True)
class Mates:
    """One read of each pair, a row each, with its Phred scores."""

    bases: Codes
    qualities: Codes


def read_pairs(genome: Codes, depth: float, rng: np.random.Generator) -> tuple[Mates, Mates]:
    count = max(1, round(depth * len(genome) / (2 * READ_LENGTH)))
    starts = rng.integers(len(genome), size=(count, 1))
    ends = starts + rng.normal(_INSERT_MEAN, _INSERT_SPREAD, size=(count, 1)).astype(np.int64)
    cycles = np.arange(READ_LENGTH)
    forward = genome[(starts + cycles) % len(genome)]
    backward = 3 - genome[(ends - 1 - cycles) % len(genome)]
    flipped = rng.random((count, 1)) < 0.5
    first, second = np.where(flipped, backward, forward), np.where(flipped, forward, backward)
    return _sequenced(first, rng), _sequenced(second, rng)


def _sequenced(bases: Codes, rng: np.random.Generator) -> Mates:
    """Quality falls along the read, and each base is wrong as often as its score says."""
    expected = np.linspace(_FIRST_QUALITY, _LAST_QUALITY, READ_LENGTH)
    qualities = rng.normal(expected, _QUALITY_SPREAD, bases.shape).clip(2, 41).astype(np.uint8)
    wrong = rng.random(bases.shape) < 0.1 ** (qualities / 10)
    return Mates(substituted(bases, wrong, rng), qualities)
