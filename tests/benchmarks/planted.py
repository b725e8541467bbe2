"""Simulations with a known answer, through the workflow, of kinds that the real data lacks."""

from functools import partial

import numpy as np

from strandline.formats.sequences import read_records
from strandline.simulate.genomes import random_bases, random_tree, substituted
from strandline.simulate.reads import READ_LENGTH, read_pairs
from strandline.strings.encoding import decode
from tests.benchmarks import inputs, scores
from tests.benchmarks.measure import Cost, command, strandline

_GAP = 4
_LETTERS = np.frombuffer(b"ACGT-", np.uint8)
_MARKS = (b"@read\n", b"\n+\n", b"\n")


def assembled(folder, sources, truth, **overlap):
    """`sources` yields a genome and its depth. Their reads are written as they come, to spare memory."""
    rng = np.random.default_rng(1)
    with (folder / "1.fq").open("wb") as first, (folder / "2.fq").open("wb") as second:
        for genome, depth in sources:
            for file, mates in zip((first, second), read_pairs(genome, depth, rng)):
                marks = [np.tile(np.frombuffer(mark, np.uint8), (len(mates.bases), 1)) for mark in _MARKS]
                columns = [marks[0], _LETTERS[mates.bases], marks[1], mates.qualities + 33, marks[2]]
                file.write(np.hstack(columns).tobytes())
    (folder / "samples.tsv").write_text("sample\treads1\treads2\ns\t1.fq\t2.fq\n")
    cost = strandline(folder, {"d": {"samples": "samples.tsv", "overlap": overlap}}, "map")
    known = inputs.save(folder / "true.fa", {"true": decode(truth)})
    return cost, scores.assembly(known, folder / "results/d/map/s/genome.fasta")


def population(folder):
    """Twenty haplotypes, each 1.5% from the majority and so 3% from another."""
    rng = np.random.default_rng(2)
    majority = random_bases(9000, rng)
    haplotypes = [(substituted(majority, rng.random(9000) < 0.015, rng), 100) for _ in range(20)]
    yield "9 kb virus at 2,000x with 3% diversity", "strandline", *assembled(folder, haplotypes, majority)


def skim(folder, length=16_500, parts=100):
    rng = np.random.default_rng(2)
    target = random_bases(length, rng)
    inputs.save(folder / "bait.fa", {"bait": decode(substituted(target, rng.random(length) < 0.1, rng))})
    sources = (
        source
        for _ in range(parts)
        for source in [(random_bases(9_950_000, rng), 1), (target, 500 * READ_LENGTH / length)]
    )
    work = "mitogenome at 0.5% of a 1 Gb skim, bait 10% distant"
    yield work, "strandline", *assembled(folder, sources, target, bait="bait.fa")


def true_alignment(divergence, rng, count=8, length=10_000):
    """About six branches part two leaves. There is an indel for ten substitutions."""
    tree = random_tree(count, divergence / 6, rng)
    rows = np.tile(random_bases(length, rng), (len(tree), 1))
    for node in reversed(range(tree.root)):
        row, rate = rows[tree.parents[node]], tree.lengths[node]
        rows[node] = substituted(row, (rng.random(len(row)) < rate) & (row != _GAP), rng)
        for site in rng.integers(len(row), size=rng.poisson(rate * length / 10)):
            size = rng.geometric(1 / 3)
            if rng.random() < 0.5:
                rows[node, site : site + size] = _GAP
            else:
                rows = np.insert(rows, [site] * size, _GAP, axis=1)
                rows[node, site : site + size] = random_bases(size, rng)
    return {f"g{leaf}": _LETTERS[rows[leaf]].tobytes().decode() for leaf in range(count)}


def diverged(divergence, folder, replicates=5):
    names = [f"d{seed}" for seed in range(replicates)]
    for seed, name in enumerate(names):
        rows = true_alignment(divergence, np.random.default_rng(seed))
        inputs.save(folder / f"{name}.true.fa", rows)
        inputs.save(folder / f"{name}.fa", {leaf: row.replace("-", "") for leaf, row in rows.items()})

    def score(pattern):
        found = [read_records(folder / pattern.format(name), keep_gaps=True) for name in names]
        shares = [
            scores.shared_columns(folder / f"{name}.true.fa", {row.name: row.sequence for row in rows})[0]
            for name, rows in zip(names, found)
        ]
        return f"SP {np.mean(shares):.5f}"

    work = f"{replicates} sets of 8 genomes of 10 kb, {divergence:.0%} apart"
    cost = strandline(folder, {name: {"sequences": f"{name}.fa"} for name in names}, "align")
    yield work, "strandline", cost, score("results/{}/align/alignment.fasta")
    runs = [command(folder, "mafft", "--auto", f"{name}.fa", output=f"{name}.mafft") for name in names]
    yield work, "MAFFT --auto", sum(runs, Cost()), score("{}.mafft")


CASES = {
    "population": population,
    "skim": skim,
    **{f"diverged-{percent}": partial(diverged, percent / 100) for percent in (1, 10, 25)},
}
