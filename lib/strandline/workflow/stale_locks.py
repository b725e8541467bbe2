"""Lifts Snakemake's lock when the run that holds it is known to be dead, so that the next run resumes."""

import atexit
import os
import shutil
import socket
from pathlib import Path

_RUNS = Path(".snakemake", "strandline-runs")
_LOCKS = Path(".snakemake", "locks")


def clear_stale_locks() -> None:
    """Only a process on this host can be seen to be gone. Any other keeps the lock."""
    runs = list(_RUNS.glob("*"))
    if runs and all(map(_is_dead, runs)):
        shutil.rmtree(_LOCKS, ignore_errors=True)
        _LOCKS.mkdir(exist_ok=True)
        for run in runs:
            run.unlink(missing_ok=True)


def sign_in() -> None:
    """Leave a mark that only a killed run does not remove."""
    mark = (_RUNS / f"{os.getpid()}@{socket.gethostname()}").absolute()
    mark.parent.mkdir(parents=True, exist_ok=True)
    mark.touch()
    atexit.register(mark.unlink, missing_ok=True)


def _is_dead(mark: Path) -> bool:
    process, _, host = mark.name.partition("@")
    if host != socket.gethostname() or not process.isdigit():
        return False
    try:
        os.kill(int(process), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
