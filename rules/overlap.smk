# Takes a sample's reads. Makes its cleaned reads and their reduced overlap graph.


rule find_overlaps:
    """`reads1` and `reads2` are mates, lane by lane. `single` lanes may be interleaved or long."""
    input:
        reads1=from_sample("reads1"),
        reads2=from_sample("reads2"),
        single=from_sample("single"),
        long_reads=from_sample("long_reads"),
        screen=named_file("overlap.screen"),
        bait=named_file("overlap.bait"),
    output:
        graph=DATASET / "overlap/{sample}/graph.gfa",
        reads=DATASET / "overlap/{sample}/reads.npz",
        long_reads=DATASET / "overlap/{sample}/long_reads.npz",
        stats=DATASET / "overlap/{sample}/stats.json",
    log:
        LOGS / "find_overlaps/{sample}.log",
    benchmark:
        BENCHMARKS / "find_overlaps/{sample}.tsv"
    group:
        "sample"
    conda:
        ENVIRONMENT
    threads: threads_for_reads
    resources:
        mem_mb=scaled(1000, 12, most=16000),
        runtime=scaled(10, 0.1),
    params:
        settings=settings("overlap"),
        seed=from_dataset("seed"),
        code=code("overlap.py"),
    script:
        "../scripts/overlap.py"
