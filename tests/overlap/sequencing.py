"""Made-up genomes, and reads from them."""

import random

import numpy as np

from strandline.overlap.short_reads import Intake, overlap_short_reads
from strandline.strings.encoding import other_strand
from strandline.strings.packed import Packed
from strandline.superstring.short_reads import Options, assemble_short_reads

ADAPTERS = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC" + "G" * 300, "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT" + "G" * 300


def dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def changed(text, *positions):
    letters = list(text)
    for position in positions:
        letters[position] = "CGTA"["ACGT".index(letters[position])]
    return "".join(letters)


def mutated(text, rate, seed):
    return changed(text, *np.flatnonzero(np.random.default_rng(seed).random(len(text)) < rate))


def pairs(genome, depth, circular=True, insert=300, length=100, errors=0.003, seed=0):
    """Mates in turn. They run on into the adapter where the insert is short."""
    rng, reads = random.Random(seed), []
    for _ in range(round(depth * len(genome) / (2 * length))):
        size = min(max(round(rng.gauss(insert, insert / 10)), 40), len(genome))
        start = rng.randrange(len(genome) if circular else len(genome) - size + 1)
        fragment = genome[start : start + size] + genome[: max(start + size - len(genome), 0)]
        mates = [fragment, other_strand(fragment)]
        rng.shuffle(mates)
        reads += [(mate + adapter)[:length] for mate, adapter in zip(mates, ADAPTERS)]
    text = mutated("".join(reads), errors, seed)
    return [text[start : start + length] for start in range(0, len(text), length)]


def overlapped(reads, paired=True, threads=1):
    intake = Intake(depth=150, seed=1, threads=threads)
    for start in range(0, len(reads), 2000):
        intake.add(Packed.of_dna(reads[start : start + 2000]), None, paired)
    return overlap_short_reads(intake, 25, threads)


def assembled(reads, paired=True, **options):
    found = overlapped(reads, paired, options.get("threads", 1))
    diverse = found.passes["correction"]["diverse_population"]
    return assemble_short_reads(found.graph, found.reads, Options(diverse=diverse, **options)).longest_first()


def lies_in(piece, genome):
    return piece in genome or other_strand(piece) in genome


def is_circle(contig, genome):
    return contig.circular and len(contig.sequence) == len(genome) and lies_in(contig.sequence, 2 * genome)


def fastq(reads):
    return "".join(f"@r{number}\n{read}\n+\n{'I' * len(read)}\n" for number, read in enumerate(reads))
