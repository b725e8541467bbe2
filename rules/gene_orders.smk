# Takes signed gene orders. Makes their reversal distances and sorting scenarios.


rule compare_gene_orders:
    """Stands in for the align stage."""
    input:
        source=from_dataset("source"),
    output:
        orders=DATASET / "align/gene_orders.txt",
        distances=DATASET / "align/distances.tsv",
        reversals=DATASET / "align/reversals.tsv",
        stats=DATASET / "align/stats.json",
    log:
        LOGS / "compare_gene_orders.log",
    benchmark:
        BENCHMARKS / "compare_gene_orders.tsv"
    wildcard_constraints:
        dataset=of_kind("gene_orders"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, 10),
        runtime=scaled(10, 0.1),
    params:
        circular=from_dataset("circular"),
        code=code("gene_orders.py"),
    script:
        "../scripts/gene_orders.py"
