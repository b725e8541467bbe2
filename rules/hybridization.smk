# Takes a table of clones and probes. Makes the order of probes with the fewest blocks of ones.


rule order_probes:
    """The dataset's one sample bears its name."""
    input:
        source=from_dataset("source"),
    output:
        matrix=DATASET / "map/{dataset}/matrix.tsv",
        order=DATASET / "map/{dataset}/order.txt",
        adjacencies=DATASET / "map/{dataset}/adjacencies.tsv",
        clones=DATASET / "map/{dataset}/clones.tsv",
        conflict=DATASET / "map/{dataset}/conflict.tsv",
        tree=DATASET / "map/{dataset}/pqtree.txt",
        orders=DATASET / "map/{dataset}/orders.tsv",
        certificate=DATASET / "map/{dataset}/certificate.json",
        stats=DATASET / "map/{dataset}/stats.json",
    log:
        LOGS / "order_probes.log",
    benchmark:
        BENCHMARKS / "order_probes.tsv"
    wildcard_constraints:
        dataset=of_kind("hybridization"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1500, 30),
        runtime=scaled(10, 0.1),
    params:
        settings=settings("map", "screen_chimeras", "max_solutions"),
        circular=from_dataset("circular"),
        seed=from_dataset("seed"),
        code=code("hybridization.py"),
    script:
        "../scripts/hybridization.py"
