"""Made-up long reads, and ways to compare what is assembled from them with the truth."""

import edlib
import numpy as np

from strandline.overlap.noisy.long_reads import LongIntake
from strandline.overlap.noisy.passes import overlap_long_reads
from strandline.strings.encoding import decode, other_strand, reverse_complement
from strandline.strings.packed import Packed
from strandline.superstring.noisy.passes import assemble_long_reads
from strandline.superstring.short_reads import Options


def random_dna(random, length):
    return random.integers(0, 4, length, np.uint8)


def with_errors(random, codes, rate):
    """Substitutions, deletions and insertions in equal parts."""
    kind = np.floor(random.random(len(codes)) * 3 / max(rate, 1e-12))
    copies = np.where(kind == 1, 0, np.where(kind == 2, 2, 1))
    read = np.repeat(np.where(kind == 0, (codes + random.integers(1, 4, len(codes))) % 4, codes), copies)
    inserted = np.cumsum(copies)[kind == 2] - 1
    read[inserted] = random_dna(random, len(inserted))
    return read.astype(np.uint8)


def sequence(random, genome, depth, length, rate, circular=True):
    """Reads of either strand, which may go round a circle several times."""
    reads, bases = [], 0
    while bases < depth * len(genome):
        size = int(random.gamma(5, length / 5)) + 100
        start = random.integers(0 if circular else 100 - size, len(genome) - (0 if circular else 100))
        places = np.arange(start, start + size)
        piece = genome[places % len(genome) if circular else places[(places >= 0) & (places < len(genome))]]
        reads.append(with_errors(random, reverse_complement(piece) if random.random() < 0.5 else piece, rate))
        bases += len(piece)
    return reads


def overlap(reads, threads=1):
    intake = LongIntake()
    intake.add(Packed.of(reads), None)
    return overlap_long_reads(intake, threads)


def assemble(reads, short=None, threads=1):
    return assemble_long_reads(overlap(reads, threads).found, short, Options(threads=threads)).longest_first()


def edits_within(text, genome, circular=True):
    """The fewest edits that make the text a stretch of the genome, on either strand."""
    truth = decode(genome) * (2 if circular else 1)
    return min(edlib.align(strand, truth, "HW")["editDistance"] for strand in (text, other_strand(text)))
