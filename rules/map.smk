# Takes a sample's contigs, its reads and its relatives. Makes scaffolds, with the evidence for each join.


rule choose_relatives:
    """One job reads every sample, so that the number of dependencies stays linear."""
    input:
        assembled=per_sample("is_assembled", "superstring/{sample}/contigs.fasta"),
        drafts=sample_files("contigs"),
        genomes=sample_files("genome"),
    output:
        relatives=DATASET / "map/.relatives.npz",
    log:
        LOGS / "choose_relatives.log",
    benchmark:
        BENCHMARKS / "choose_relatives.tsv"
    wildcard_constraints:
        dataset=of_kind("samples", "simulate"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, 10),
        runtime=scaled(10, 0.1),
    params:
        names=lambda wildcards: {
            "assembled": sample_names("is_assembled")(wildcards),
            "drafts": sample_names("contigs")(wildcards),
            "genomes": sample_names("genome")(wildcards),
        },
        settings=settings("map", "relatives"),
        circular=from_dataset("circular"),
        code=code("relatives.py"),
    script:
        "../scripts/relatives.py"


rule map_contigs:
    """A sample has either assembled `contigs` or a user's `draft`, and may have reads with either."""
    input:
        contigs=if_sample("is_assembled", "superstring/{sample}/contigs.fasta"),
        graph=if_sample("is_assembled", "superstring/{sample}/contigs.gfa"),
        stats=if_sample("is_assembled", "superstring/{sample}/stats.json"),
        draft=from_sample("contigs"),
        reads=if_sample("has_reads", "overlap/{sample}/reads.npz"),
        relatives=lambda wildcards: (rules.choose_relatives.output if dataset(wildcards).samples[1:] else []),
        hybridization=named_file("map.hybridization"),
        probes=named_file("map.probes"),
    output:
        genome=DATASET / "map/{sample}/genome.fasta",
        agp=DATASET / "map/{sample}/genome.agp",
        components=DATASET / "map/{sample}/components.fasta",
        joins=DATASET / "map/{sample}/joins.tsv",
        matrix=DATASET / "map/{sample}/matrix.tsv",
        order=DATASET / "map/{sample}/order.txt",
        clones=DATASET / "map/{sample}/clones.tsv",
        certificate=DATASET / "map/{sample}/certificate.json",
        stats=DATASET / "map/{sample}/stats.json",
    log:
        LOGS / "map_contigs/{sample}.log",
    benchmark:
        BENCHMARKS / "map_contigs/{sample}.tsv"
    wildcard_constraints:
        dataset=of_kind("samples", "simulate"),
    conda:
        ENVIRONMENT
    threads: threads_for_reads
    resources:
        mem_mb=scaled(1000, 10),
        runtime=scaled(10, 0.1),
    params:
        name=from_sample("name"),
        circular=from_dataset("circular"),
        code=code("map.py"),
    script:
        "../scripts/map.py"
