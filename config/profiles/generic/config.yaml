# strandline run --profile generic --configfile config.yaml
# Set for SGE. For another scheduler, copy this folder and swap the two commands,
# or pass --cluster-generic-submit-cmd and --cluster-generic-cancel-cmd.
executor: cluster-generic
jobs: 100
cores: 800
retries: 2 # memory and runtime double each time
latency-wait: 60

# SGE, which counts memory by the slot
cluster-generic-submit-cmd: >-
  qsub -terse -cwd -V -S /bin/sh -j y -o .snakemake/log -pe smp {threads}
  -l h_vmem=$(({resources.mem_mb} / {threads}))M -l h_rt=$(({resources.runtime} * 60))
cluster-generic-cancel-cmd: qdel

# PBS Pro and OpenPBS
# cluster-generic-submit-cmd: >-
#   qsub -V -j oe -o .snakemake/log -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
#   -l walltime=$(({resources.runtime} * 60))
# cluster-generic-cancel-cmd: qdel

# LSF, which does not print the bare job id
# cluster-generic-submit-cmd: >-
#   sh -c 'bsub -n {threads} -M {resources.mem_mb}MB -R "span[hosts=1]" -W {resources.runtime}
#   -o .snakemake/log/%J.out "$0" | tr -dc 0-9'
# cluster-generic-cancel-cmd: bkill
