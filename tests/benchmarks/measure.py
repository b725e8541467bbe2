"""CPU time, wall time and peak memory of commands and calls."""

import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass

import yaml

from strandline.workflow.config import load_project
from strandline.workflow.warm_ups import compile_kernels


@dataclass(frozen=True)
class Cost:
    cpu: float = 0
    wall: float = 0
    megabytes: int = 0  # of the largest single process

    def __add__(self, other):
        return Cost(self.cpu + other.cpu, self.wall + other.wall, max(self.megabytes, other.megabytes))


# A child starts with its parent's peak memory on record, so a small go-between starts the command.
_GO_BETWEEN = """
import os, subprocess, sys
_, status, usage = os.wait4(subprocess.Popen(sys.argv[2:]).pid, 0)
open(sys.argv[1], "w").write(f"{usage.ru_utime + usage.ru_stime} {usage.ru_maxrss // 1024}")
sys.exit(os.waitstatus_to_exitcode(status))
"""


def command(folder, *words, output="printed.txt", **environment):
    began, usage = time.perf_counter(), folder / "usage.txt"
    with (folder / output).open("w") as printed, (folder / "errors.txt").open("w") as errors:
        line = [sys.executable, "-S", "-c", _GO_BETWEEN, usage, *map(str, words)]
        status = subprocess.call(
            line, cwd=folder, stdout=printed, stderr=errors, env=os.environ | environment
        )
    if status:
        raise RuntimeError(f"{words[0]} failed:\n{(folder / 'errors.txt').read_text()[-3000:]}")
    cpu, megabytes = usage.read_text().split()
    return Cost(float(cpu), time.perf_counter() - began, int(megabytes))


def call(function, repeats=1):
    """The function's result, and the mean cost of a call."""
    cpu, wall = time.process_time(), time.perf_counter()
    results = [function() for _ in range(repeats)]
    return results[-1], Cost((time.process_time() - cpu) / repeats, (time.perf_counter() - wall) / repeats)


def strandline(folder, datasets, *arguments, cores=2):
    """A whole `strandline run`, with its kernels compiled beforehand. `datasets` may be a config file."""
    config = datasets
    if isinstance(datasets, dict):
        config = folder / "config.yaml"
        config.write_text(yaml.safe_dump({"datasets": datasets}))
    compile_kernels(load_project(yaml.safe_load(config.read_text()), [config]), cores=2)
    run = [sys.executable, "-m", "strandline", "run", *arguments]
    return command(folder, *run, "--configfile", config, "--cores", cores)


def jobs(results, rule):
    """What the jobs of one rule logged as their own cost."""
    logs = [log.read_text() for log in results.glob("logs/**/*.log") if rule in str(log.relative_to(results))]
    found = re.findall(r"done in (\S+) s of CPU and (\d+) MB", "".join(logs))
    return sum((Cost(float(cpu), 0, int(megabytes)) for cpu, megabytes in found), Cost())
