# Takes exact strings. Makes one superstring, with a lower bound on its length.


rule solve_fragments:
    """The dataset's one sample bears its name."""
    input:
        source=from_dataset("source"),
    output:
        superstring=DATASET / "superstring/{dataset}/superstring.fasta",
        layout=DATASET / "superstring/{dataset}/layout.tsv",
        certificate=DATASET / "superstring/{dataset}/certificate.json",
        stats=DATASET / "superstring/{dataset}/stats.json",
    log:
        LOGS / "solve_fragments.log",
    benchmark:
        BENCHMARKS / "solve_fragments.tsv"
    wildcard_constraints:
        dataset=of_kind("fragments"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, 30),
        runtime=scaled(10, 0.1),
    params:
        name=from_dataset("name"),
        settings=settings("superstring", "method", "both_strands"),
        code=code("fragments.py"),
    script:
        "../scripts/fragments.py"
