# Snakemake reads this profile by itself, because it lies beside the Snakefile.

# Not `code`, which goes by a script's date: each rule has a fingerprint of its code among its params.
rerun-triggers: [mtime, params, input, software-env]
# A job that was killed is simply done again.
rerun-incomplete: true
# The default starts a solver whenever a job ends, and there are no temporary files for it to weigh.
scheduler: greedy
