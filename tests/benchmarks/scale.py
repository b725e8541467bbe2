"""Large inputs, and how each stage's cost grows with ten times the reads, length or samples."""

from functools import partial

from tests.benchmarks import inputs, scale_puzzles
from tests.benchmarks.measure import Cost, jobs, strandline

FROM_READS = ["find_overlaps", "build_contigs", "map_contigs"]
FROM_GENOMES = ["align_genomes", "infer_tree", "write_report"]


def finished_genomes(folder, count, length, branch_length):
    source = inputs.save(folder / "in.fa", inputs.genomes(count, length, branch_length))
    return strandline(folder, {"d": {"sequences": str(source)}})


def one_sample(folder, length, depth):
    sheet = inputs.short_reads(folder, {"s": inputs.genomes(2, length, 0)["g0"]}, depth)
    return strandline(folder, {"d": {"samples": str(sheet)}}, "map")


def tenfold(work, run, rules, folder):
    for factor in (1, 10):
        (folder / str(factor)).mkdir()
        whole = run(folder / str(factor), factor)
    yield work, "the larger run", whole, ""
    for rule in rules:
        small, large = (jobs(folder / f"{factor}/results/d", rule) for factor in (1, 10))
        time, memory = large.cpu / small.cpu, large.megabytes / small.megabytes
        yield "", rule, large, f"{time:.1f} times the CPU, {memory:.1f} times the memory"


def dry_run(folder):
    inputs.short_reads(folder, {"s": inputs.genomes(2, 3000, 0)["g0"]}, 10)
    rows = [f"s{number}\ts_R1.fastq.gz\ts_R2.fastq.gz\n" for number in range(1000)]
    (folder / "samples.tsv").write_text("sample\treads1\treads2\n" + "".join(rows))
    cost = strandline(folder, {"d": {"samples": "samples.tsv"}}, "--dry-run")
    yield "dry run of 1,000 samples with reads", "strandline", cost, ""


def puzzles(folder):
    for work, solve in [
        ("consecutive ones, 100,000 columns and 10 million ones", scale_puzzles.decide_interval_matrix),
        ("superstring of 1,000,000 strings of 100 bases", scale_puzzles.solve_million_fragments),
    ]:
        yield work, "strandline, in process", Cost(solve()), ""


GROWTH = {
    "reads": ("200 kb at 30x, then 300x", lambda at, by: one_sample(at, 200_000, 30 * by), FROM_READS),
    "length": (
        "reads at 30x of 300 kb, then 3 Mb",
        lambda at, by: one_sample(at, 300_000 * by, 30),
        FROM_READS,
    ),
    "genome-length": (
        "6 genomes of 200 kb, then 2 Mb",
        lambda at, by: finished_genomes(at, 6, 200_000 * by, 0.002),
        FROM_GENOMES,
    ),
    # About 22 branches part two leaves of a random tree this size.
    "samples": (
        "100 genomes of 30 kb 0.1% apart, then 1,000",
        lambda at, by: finished_genomes(at, 100 * by, 30_000, 0.001 / 22),
        FROM_GENOMES,
    ),
}
CASES = {
    "dry-run": dry_run,
    "puzzles": puzzles,
    **{name: partial(tenfold, *case) for name, case in GROWTH.items()},
}
