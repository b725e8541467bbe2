# How Snakemake's workflow catalogue presents this workflow.
usage:
  mandatory-flags:
    desc: Install the repository into Snakemake's environment first, with `pip install .`
    flags:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
