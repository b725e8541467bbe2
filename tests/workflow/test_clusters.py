import os
from types import SimpleNamespace

import pytest

from strandline.workflow.resources import scaled
from tests.workflow.runner import REPOSITORY
from tests.workflow.slurm import ask, running_slurm, why_not

PROFILES = REPOSITORY / "config" / "profiles"
QUICKLY = ["--seconds-between-status-checks", "1", "--retries", "0"]


@pytest.mark.skipif(bool(why_not()) and "CI" not in os.environ, reason=why_not())
def test_a_real_slurm_gives_the_bytes_of_a_local_run(baseline, fresh):
    assert not why_not()
    options = ["--slurm-no-account", "--slurm-init-seconds-before-status-checks", "1", *QUICKLY]
    with running_slurm() as environment:
        fresh.run("--profile", PROFILES / "slurm", *options, cores=8, env=environment)
        states = ask(["squeue", "-h", "--states=all", "-o", "%T"], environment)
    assert fresh.differences_from(baseline) == []
    # Each sample's overlap and superstring share a submission, and each has one for its map.
    assert states == ["COMPLETED"] * (2 * 2 + 6)


def test_the_generic_profile_asks_sge_for_each_rules_resources(workflow, monkeypatch):
    qsub = workflow.write(
        "bin/qsub",
        '#!/bin/sh\necho "$@" >> asked.txt\nfor script; do :; done\nsh "$script" >> jobs.txt 2>&1\necho 1\n',
    )
    qsub.chmod(0o755)
    monkeypatch.setenv("PATH", f"{qsub.parent}:{os.environ['PATH']}")
    workflow.write("orders.txt", ">a\n1 2 3\n>b\n1 -2 3\n")
    workflow.configure(datasets={"d": {"gene_orders": "orders.txt"}})
    workflow.run("align", "--profile", PROFILES / "generic", *QUICKLY)
    assert workflow.stats("d/align")["value"] == 1
    assert "-pe smp 1 -l h_vmem=500M -l h_rt=300 " in (workflow.folder / "asked.txt").read_text()


def test_resources_follow_the_input_and_double_on_retry():
    memory = scaled(1000, 10, most=5000)
    asked = [
        memory(None, SimpleNamespace(size_mb=size), attempt)
        for size, attempt in [(0, 1), (100, 1), (100, 2), (9e9, 1)]
    ]
    assert asked == [1000, 2000, 4000, 5000]
