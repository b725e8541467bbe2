# Takes a dataset's genomes or sequences. Makes their alignment, its blocks and their distances.


rule align_genomes:
    """The inputs are either one file of `sequences`, or each sample's `scaffolds` or finished genome."""
    input:
        sequences=named_file("sequences"),
        scaffolds=per_sample("is_mapped", "map/{sample}/genome.fasta"),
        joins=per_sample("is_mapped", "map/{sample}/joins.tsv"),
        stats=per_sample("is_mapped", "map/{sample}/stats.json"),
        genomes=sample_files("genome"),
    output:
        alignment=DATASET / "align/alignment.fasta",
        maf=DATASET / "align/blocks.maf",
        blocks=DATASET / "align/blocks.tsv",
        records=DATASET / "align/records.tsv",
        orders=DATASET / "align/orders.tsv",
        reversals=DATASET / "align/reversals.tsv",
        missing=DATASET / "align/missing.tsv",
        distances=DATASET / "align/distances.tsv",
        certificate=DATASET / "align/certificate.json",
        stats=DATASET / "align/stats.json",
    log:
        LOGS / "align_genomes.log",
    benchmark:
        BENCHMARKS / "align_genomes.tsv"
    wildcard_constraints:
        dataset=of_kind("samples", "simulate", "sequences"),
    conda:
        ENVIRONMENT
    threads: 8
    resources:
        mem_mb=scaled(1500, 150),
        runtime=scaled(15, 1),
    params:
        mapped_names=sample_names("is_mapped"),
        genome_names=sample_names("genome"),
        settings=settings("align"),
        circular=from_dataset("circular"),
        code=code("align.py"),
    script:
        "../scripts/align.py"
