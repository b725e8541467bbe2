# Takes the fragment lengths of restriction digests. Makes every map that explains them.


rule solve_digests:
    """The dataset's one sample bears its name."""
    input:
        source=from_dataset("source"),
    output:
        digests=DATASET / "map/{dataset}/digests.tsv",
        solutions=DATASET / "map/{dataset}/solutions.tsv",
        stats=DATASET / "map/{dataset}/stats.json",
    log:
        LOGS / "solve_digests.log",
    benchmark:
        BENCHMARKS / "solve_digests.tsv"
    wildcard_constraints:
        dataset=of_kind("digests"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, 10),
        runtime=scaled(10, 0.1),
    params:
        settings=settings("map", "tolerance", "max_solutions"),
        circular=from_dataset("circular"),
        code=code("digests.py"),
    script:
        "../scripts/digests.py"
