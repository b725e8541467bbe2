# strandline run --profile slurm --configfile config.yaml
# Name an account or a partition with: --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 100
cores: 800
retries: 2 # memory and runtime double each time
latency-wait: 60
# squeue works on clusters without accounting too.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
