# Compiles the Numba kernels once, before jobs fan out.


rule compile_kernels:
    """Other rules take the output as `ancient`, so that compiling again never reruns them."""
    output:
        compiled=KERNELS,
    log:
        KERNELS.with_name("compile.log"),
    benchmark:
        KERNELS.with_name("benchmark.tsv")
    conda:
        ENVIRONMENT
    threads: 8
    resources:
        mem_mb=scaled(4000),
        runtime=scaled(20),
    params:
        warm_ups=[],
    script:
        "../scripts/compile_kernels.py"
