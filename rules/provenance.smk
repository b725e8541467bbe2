# Takes a dataset's inputs and settings. Makes the record of what its results came from.


rule record_provenance:
    input:
        files=lambda wildcards: list(dataset(wildcards).inputs_by_role.values()),
    output:
        provenance=DATASET / "provenance.json",
    log:
        LOGS / "record_provenance.log",
    benchmark:
        BENCHMARKS / "record_provenance.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500),
        runtime=scaled(5, 0.001),
    params:
        version=__version__,
        dataset=from_dataset("description"),
        roles=lambda wildcards: list(dataset(wildcards).inputs_by_role),
        code=code("record_provenance.py"),
    script:
        "../scripts/record_provenance.py"
