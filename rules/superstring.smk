# Takes a sample's overlap graph and reads. Makes consensus contigs, and the graph of joins left open.


rule build_contigs:
    """Contested joins are left to the map stage."""
    input:
        graph=rules.find_overlaps.output.graph,
        reads=rules.find_overlaps.output.reads,
        long_reads=rules.find_overlaps.output.long_reads,
        stats=rules.find_overlaps.output.stats,
    output:
        contigs=DATASET / "superstring/{sample}/contigs.fasta",
        graph=DATASET / "superstring/{sample}/contigs.gfa",
        depth=DATASET / "superstring/{sample}/depth.tsv",
        minor_alleles=DATASET / "superstring/{sample}/minor_alleles.tsv",
        stats=DATASET / "superstring/{sample}/stats.json",
    log:
        LOGS / "build_contigs/{sample}.log",
    benchmark:
        BENCHMARKS / "build_contigs/{sample}.tsv"
    wildcard_constraints:
        dataset=of_kind("samples", "simulate"),
    group:
        "sample"
    conda:
        ENVIRONMENT
    threads: threads_for_reads
    resources:
        mem_mb=scaled(1000, 12, most=16000, size=read_megabytes),
        runtime=scaled(10, 0.1, size=read_megabytes),
    params:
        settings=settings("superstring", "method", "use_mates", "min_allele_frequency"),
        circular=from_dataset("circular"),
        seed=from_dataset("seed"),
        code=code("superstring.py"),
    script:
        "../scripts/superstring.py"
