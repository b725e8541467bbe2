"""Circular genomes on a random tree: the truth of a simulated dataset."""

import numpy as np

from strandline.workflow.job import Job, run
from strandline.formats.newick import write_newick
from strandline.formats.sequences import Record, write_fasta
from strandline.simulate.genomes import evolve, random_tree, with_mobile_element
from strandline.strings.encoding import decode

BRANCH_LENGTH = 0.004


def main(job: Job) -> None:
    names, rng = job.params["names"], np.random.default_rng(job.seed)
    tree = random_tree(len(names), BRANCH_LENGTH, rng)
    genomes = evolve(tree, job.settings["length"], rng)
    genomes[::2] = [with_mobile_element(genome, rng) for genome in genomes[::2]]
    write_newick(job.output("tree"), tree, names + [""] * (len(tree) - len(names)))
    write_fasta(
        job.output("genomes"),
        [
            Record(name, f"length={len(bases)} circular=true", decode(bases))
            for name, bases in zip(names, genomes)
        ],
    )


if __name__ == "__main__":
    run(main)
