# Takes a seed. Makes genomes on a known tree, and reads from them.


rule simulate_genomes:
    """The truth that the report holds the results against."""
    output:
        genomes=DATASET / "simulated/genomes.fasta",
        tree=DATASET / "simulated/tree.nwk",
    log:
        LOGS / "simulate_genomes.log",
    benchmark:
        BENCHMARKS / "simulate_genomes.tsv"
    wildcard_constraints:
        dataset=of_kind("simulate"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(2000),
        runtime=scaled(10),
    params:
        names=sample_names("has_reads"),
        settings=settings("simulate", "length"),
        seed=from_dataset("seed"),
        code=code("simulate_genomes.py"),
    script:
        "../scripts/simulate_genomes.py"


rule simulate_reads:
    """Paired reads with errors, from both strands."""
    input:
        genomes=rules.simulate_genomes.output.genomes,
    output:
        reads1=DATASET / "simulated/{sample}/R1.fastq.gz",
        reads2=DATASET / "simulated/{sample}/R2.fastq.gz",
    log:
        LOGS / "simulate_reads/{sample}.log",
    benchmark:
        BENCHMARKS / "simulate_reads/{sample}.tsv"
    wildcard_constraints:
        dataset=of_kind("simulate"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, 10),
        runtime=scaled(10, 0.1),
    params:
        name=from_sample("name"),
        settings=settings("simulate", "depth"),
        seed=from_dataset("seed"),
        code=code("simulate_reads.py"),
    script:
        "../scripts/simulate_reads.py"
