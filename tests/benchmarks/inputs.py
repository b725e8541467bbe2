"""The real data where it is at hand, and simulations of the same size where it is not."""

import os
from pathlib import Path

import numpy as np

from strandline.formats.fastq import write_fastq
from strandline.formats.sequences import Record, read_records, write_fasta
from strandline.simulate.genomes import evolve, random_bases, random_tree, substituted
from strandline.simulate.reads import read_pairs
from strandline.strings.encoding import decode, encode, reverse_complement
from tests.workflow.runner import REPOSITORY

DATA = (REPOSITORY / Path(os.environ.get("STRANDLINE_DATA", "../shared/data"))).resolve()
REAL = DATA.is_dir()


def titled(work):
    return work if REAL else f"{work} (simulated)"


def sequences(path):
    return {record.name: record.sequence for record in read_records(path)}


def save(path, named):
    write_fasta(path, [Record(name, "", sequence) for name, sequence in named.items()])
    return path


def genomes(count, length, branch_length):
    rng = np.random.default_rng(1)
    leaves = evolve(random_tree(count, branch_length, rng), length, rng)
    return {f"g{number}": decode(bases) for number, bases in enumerate(leaves)}


def short_reads(folder, named, depth):
    """Writes pairs for each genome, and returns their sample sheet."""
    rng, rows = np.random.default_rng(1), ["sample\treads1\treads2"]
    for name, genome in named.items():
        for number, mates in enumerate(read_pairs(encode(genome), depth, rng), start=1):
            write_fastq(folder / f"{name}_R{number}.fastq.gz", mates.bases, mates.qualities)
        rows.append(f"{name}\t{name}_R1.fastq.gz\t{name}_R2.fastq.gz")
    (folder / "samples.tsv").write_text("\n".join(rows) + "\n")
    return folder / "samples.tsv"


def noisy_reads(path, genome, count, length=7000, error=0.04):
    """Substitutions, insertions and deletions, each at the rate `error`."""
    rng, codes, reads = np.random.default_rng(1), encode(genome), {}
    for number, start in enumerate(rng.integers(-length // 2, len(codes) - length // 2, count)):
        read = codes[max(start, 0) : start + length]
        read = substituted(read, rng.random(len(read)) < error, rng)[rng.random(len(read)) > error]
        sites = np.flatnonzero(rng.random(len(read)) < error)
        read = np.insert(read, sites, random_bases(len(sites), rng))
        reads[f"read{number}"] = decode(reverse_complement(read) if number % 2 else read)
    return save(path, reads)


def protein_family(folder, number, count=20, length=300):
    """Paths of the sequences and of their true alignment."""
    rng, letters = np.random.default_rng(number), np.array(list("ACDEFGHIKLMNPQRSTVWY"))
    rows = [rng.choice(letters, length)]
    while len(rows) < count:
        row = rows[rng.integers(len(rows))].copy()
        changed = (rng.random(length) < 0.3) & (row != "-")
        row[changed] = rng.choice(letters, changed.sum())
        row[(start := rng.integers(length)) : start + rng.integers(1, 9)] = "-"
        rows.append(row)
    aligned = {f"p{index}": "".join(row) for index, row in enumerate(rows)}
    plain = {name: row.replace("-", "") for name, row in aligned.items()}
    return save(folder / f"{number}.fasta", plain), save(folder / f"{number}.true.fasta", aligned)
