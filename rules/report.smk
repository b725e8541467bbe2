# Takes all of a dataset's results. Makes summary.tsv, report.html and its figures.


rule write_report:
    input:
        results=lambda wildcards: results_of(dataset(wildcards), "tree"),
        provenance=rules.record_provenance.output.provenance,
    output:
        page=report(DATASET / "report.html", category="{dataset}", labels={"result": "report"}),
        summary=report(DATASET / "summary.tsv", category="{dataset}", labels={"result": "summary"}),
        figures=report(
            directory(DATASET / "figures"),
            patterns=["{name}.svg"],
            category="{dataset}",
            labels={"result": "{name}"},
        ),
        multiqc=DATASET / "strandline_mqc.json",
    log:
        LOGS / "write_report.log",
    benchmark:
        BENCHMARKS / "write_report.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, 5),
        runtime=scaled(10, 0.02),
    params:
        stages=lambda wildcards: {each.name: each.stages for each in dataset(wildcards).samples},
        metadata=from_dataset("metadata"),
        code=code("report.py"),
        templates=template_fingerprint(),
    script:
        "../scripts/report.py"
