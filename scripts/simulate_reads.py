"""Read pairs from one simulated genome."""

import numpy as np

from strandline.workflow.job import Job, run
from strandline.formats.fastq import write_fastq
from strandline.formats.sequences import read_fasta
from strandline.simulate.reads import read_pairs
from strandline.strings.encoding import encode


def main(job: Job) -> None:
    genomes = read_fasta(job.input("genomes"))
    number = [genome.name for genome in genomes].index(job.params["name"])
    rng = np.random.default_rng([job.seed, number])
    pairs = read_pairs(encode(genomes[number].sequence), job.settings["depth"], rng)
    for output, mates in zip(["reads1", "reads2"], pairs):
        write_fastq(job.output(output), mates.bases, mates.qualities)


if __name__ == "__main__":
    run(main)
