import fcntl
import os
import shutil

import numpy as np
import pytest

from strandline.formats.fastq import write_fastq
from strandline.simulate.genomes import evolve, random_tree
from strandline.simulate.reads import read_pairs
from strandline.strings.encoding import decode
from tests.workflow.runner import SHEET, Workflow


def write_small_project(workflow):
    """Two samples with reads and two finished genomes, under names that must stay text."""
    rng = np.random.default_rng(5)
    genomes = evolve(random_tree(4, 0.01, rng), 3000, rng)
    workflow.folder.joinpath("in put").mkdir(parents=True)
    for lane, genome in zip("ab", genomes):
        for number, mates in enumerate(read_pairs(genome, 40, rng), start=1):
            write_fastq(workflow.folder / f"in put/{lane}{number}.fq.gz", mates.bases, mates.qualities)
    for name, genome in zip("cd", genomes[2:]):
        workflow.write(f"in put/{name}.fa", f">{name} circular=true\n{decode(genome)}\n")
    workflow.write("samples.tsv", "\n".join(SHEET) + "\n")
    workflow.configure(datasets={"small": {"samples": "samples.tsv", "outgroup": "007"}})


@pytest.fixture(scope="session")
def baseline(tmp_path_factory):
    """The small project, run once for all workers, in a folder with a space. Read it only."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    workflow = Workflow(shared / "small project")
    with (shared / "baseline.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not workflow.folder.exists():
            write_small_project(workflow)
        if not (workflow.results / "small" / "report.html").exists():
            workflow.write("printed.txt", workflow.run(cores=1))
    return workflow


@pytest.fixture
def finished(baseline, tmp_path):
    """A copy of the baseline, to change."""
    return Workflow(shutil.copytree(baseline.folder, tmp_path / "moved project"))


@pytest.fixture
def fresh(workflow):
    """The baseline's inputs, not yet run."""
    write_small_project(workflow)
    return workflow
