"""Made-up genomes, with the contigs and reads that they would give."""

from collections import Counter

import numpy as np

from strandline.mapping.scaffolding.assembly import Assembly, Contig
from strandline.mapping.scaffolding.end_overlaps import draft_overlaps
from strandline.mapping.scaffolding.evidence import Relative
from strandline.overlap.reads import Reads
from strandline.simulate.genomes import substituted
from strandline.simulate.reads import read_pairs
from strandline.strings.encoding import decode, encode, other_strand
from strandline.strings.packed import Packed

WORD = 55


def bases(*lengths, seed=1):
    rng = np.random.default_rng(seed)
    return [decode(rng.integers(4, size=length, dtype=np.uint8)) for length in lengths]


def assembled(*circles, depths=None):
    """The unitigs of the circles' de Bruijn graph, which break at every repeat longer than WORD."""
    counts = Counter()
    for circle, depth in zip(circles, depths or [30] * len(circles)):
        for strand in (circle, other_strand(circle)):
            text = strand + strand[:WORD]
            for at in range(len(strand)):
                counts[text[at : at + WORD + 1]] += depth

    def following(word):
        return [word[1:] + base for base in "ACGT" if word[1:] + base in counts]

    def continues(word):
        return len(following(word)) == 1 and len(following(other_strand(following(word)[0]))) == 1

    contigs = {}
    for first in (word for word in counts if not continues(other_strand(word))):
        word, letters = first, []
        while continues(word):
            word = following(word)[0]
            letters.append(word[-1])
        sequence = first + "".join(letters)
        contigs[min(sequence, other_strand(sequence))] = counts[first]
    named = [Contig(f"c{number}", *each) for number, each in enumerate(contigs.items())]
    return Assembly(named, draft_overlaps(named))


def draft(*sequences):
    contigs = [Contig(f"c{number}", sequence) for number, sequence in enumerate(sequences)]
    return Assembly(contigs, draft_overlaps(contigs))


def short_reads(*circles, depth=30):
    """Pairs of 100 bases, about 420 apart."""
    rng = np.random.default_rng(2)
    reads = []
    for circle in circles:
        first, second = read_pairs(encode(circle), depth, rng)
        reads += [read for pair in zip(first.bases, second.bases) for read in pair]
    return Reads(Packed.of(reads), len(reads) // 2, Packed.of([]))


def long_reads(*circles, length=4000, depth=12):
    """Reads from both strands with one error in twelve bases."""
    rng = np.random.default_rng(3)
    reads = []
    for circle in circles:
        for start in rng.integers(len(circle), size=depth * len(circle) // length):
            text = (circle * 2)[start : start + length]
            codes = encode(other_strand(text) if rng.random() < 0.5 else text)
            codes = np.repeat(codes, rng.choice(3, size=len(codes), p=[0.03, 0.95, 0.02]))
            reads.append(substituted(codes, rng.random(len(codes)) < 0.03, rng))
    return Reads(Packed.of([]), 0, Packed.of(reads))


def mutated(text, rate, seed=4):
    rng = np.random.default_rng(seed)
    return decode(substituted(encode(text), rng.random(len(text)) < rate, rng))


def relative(*sequences, name="kin", distance=0.02, circular=True):
    texts = [mutated(sequence, distance, seed=len(name)) for sequence in sequences]
    return Relative(name, distance, Packed.of_dna(texts), np.full(len(texts), circular))


def is_circle(scaffold, circle):
    found = scaffold.sequence
    return (
        scaffold.circular
        and len(found) == len(circle)
        and any(strand in circle * 2 for strand in (found, other_strand(found)))
    )


def joins_of(found):
    return [placed.join for scaffold in found.scaffolds for placed in scaffold.joins]
