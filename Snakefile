# strandline: reads -> overlap -> superstring -> map -> align -> tree -> report.

from snakemake.utils import min_version

min_version("9.10")


include: "rules/common.smk"
include: "rules/provenance.smk"
include: "rules/simulate.smk"
include: "rules/overlap.smk"
include: "rules/superstring.smk"
include: "rules/fragments.smk"
include: "rules/map.smk"
include: "rules/hybridization.smk"
include: "rules/digests.smk"
include: "rules/align.smk"
include: "rules/gene_orders.smk"
include: "rules/tree.smk"
include: "rules/report.smk"


rule overlap:
    input:
        up_to("overlap"),


rule superstring:
    input:
        up_to("superstring"),


rule map:
    input:
        up_to("map"),


rule align:
    input:
        up_to("align"),


rule tree:
    input:
        up_to("tree"),


rule report:
    default_target: True
    input:
        up_to("report"),


onstart:
    sign_in()
    compile_kernels(PROJECT, workflow.resource_settings.cores or 1)


onsuccess:
    print(*closing_lines(PROJECT), sep="\n", file=sys.stderr)


onerror:
    print(*error_lines(PROJECT, STARTED), sep="\n", file=sys.stderr)
