"""Compiles the kernels that a project needs, side by side, before its jobs fan out.

This is no rule: jobs would have to take its output as `ancient`, and when the maker of an ancient file
runs again, Snakemake stops checking whether anything after it is out of date.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from strandline.kernel_cache import cache_folder
from strandline.sources import PACKAGE, with_imports
from strandline.workflow.dataset import Project
from strandline.workflow.home import HOME

_MOST_PROCESSES = 4  # this may be a cluster's login node
_FROM_GENOMES = ("align", "tree")
_FROM_READS = ("overlap", "superstring", "relatives", "map", *_FROM_GENOMES)
_SCRIPTS = {"samples": _FROM_READS, "simulate": _FROM_READS, "sequences": _FROM_GENOMES}


def compile_kernels(project: Project, cores: int) -> None:
    kinds = {dataset.kind for dataset in project.dataset_in.values()}
    if cold := [warm_up for warm_up in warm_ups_for(kinds) if not _mark(warm_up).exists()]:
        print("Compiling kernels. This takes a minute or two, and is done only once.", file=sys.stderr)
        with ThreadPoolExecutor(min(cores, os.cpu_count() or 1, _MOST_PROCESSES)) as pool:
            list(pool.map(_run, cold))


def warm_ups_for(kinds: set[str]) -> list[Path]:
    """Each `warmup*.py` calls some kernels once. It is needed if the scripts can reach them all."""
    scripts = {HOME / "scripts" / f"{name}.py" for kind in kinds for name in _SCRIPTS.get(kind, [kind])}
    used = {source for script in scripts for source in with_imports(script)}
    return [warm_up for warm_up in sorted(PACKAGE.rglob("warmup*.py")) if _kernel_files(warm_up) <= used]


def module_name(source: Path) -> str:
    return ".".join(source.relative_to(PACKAGE.parent).with_suffix("").parts)


def _kernel_files(warm_up: Path) -> set[Path]:
    return {source for source in with_imports(warm_up) if b"\n@kernel" in source.read_bytes()}


def _mark(warm_up: Path) -> Path:
    return cache_folder(warm_up) / "done"


def _run(warm_up: Path) -> None:
    """A failure only costs time: the job that needs a kernel compiles it, and logs what goes wrong."""
    calling = f"from {module_name(warm_up)} import warm_up; warm_up()"
    if subprocess.run([sys.executable, "-c", calling], capture_output=True).returncode == 0:
        _mark(warm_up).parent.mkdir(parents=True, exist_ok=True)
        _mark(warm_up).touch()
