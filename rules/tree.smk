# Takes a dataset's alignment. Makes a tree, its ancestors and the changes on each branch.


rule infer_tree:
    """The topology is given or inferred; the ancestors minimise the tree-alignment cost."""
    input:
        alignment=rules.align_genomes.output.alignment,
        missing=rules.align_genomes.output.missing,
        stats=rules.align_genomes.output.stats,
        topology=named_file("tree.topology"),
    output:
        tree=DATASET / "tree/tree.nwk",
        nodes=DATASET / "tree/nodes.fasta",
        missing=DATASET / "tree/missing.tsv",
        root=DATASET / "tree/root.fasta",
        branches=DATASET / "tree/branches.tsv",
        mutations=DATASET / "tree/mutations.tsv",
        variants=DATASET / "tree/variants.vcf",
        certificate=DATASET / "tree/certificate.json",
        stats=DATASET / "tree/stats.json",
    log:
        LOGS / "infer_tree.log",
    benchmark:
        BENCHMARKS / "infer_tree.tsv"
    wildcard_constraints:
        dataset=of_kind("samples", "simulate", "sequences"),
    conda:
        ENVIRONMENT
    threads: 8
    resources:
        mem_mb=scaled(1500, 50),
        runtime=scaled(15, 1),
    params:
        outgroup=from_dataset("outgroup"),
        settings=settings("tree"),
        seed=from_dataset("seed"),
        code=code("tree.py"),
    script:
        "../scripts/tree.py"


rule export_auspice:
    """Apart from `infer_tree`, so that a change of metadata computes nothing again."""
    input:
        tree=rules.infer_tree.output.tree,
        nodes=rules.infer_tree.output.nodes,
        branches=rules.infer_tree.output.branches,
        mutations=rules.infer_tree.output.mutations,
        stats=rules.infer_tree.output.stats,
    output:
        auspice=DATASET / "tree/auspice.json",
    log:
        LOGS / "export_auspice.log",
    benchmark:
        BENCHMARKS / "export_auspice.tsv"
    wildcard_constraints:
        dataset=of_kind("samples", "simulate", "sequences"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, 10),
        runtime=scaled(10, 0.1),
    params:
        name=from_dataset("name"),
        metadata=from_dataset("metadata"),
        code=code("auspice.py"),
    script:
        "../scripts/auspice.py"
