"""`strandline run`: Snakemake on the bundled workflow, in this process."""

import logging
import os
import sys
import threading
from pathlib import Path

from snakemake.cli import get_profile_dir
from snakemake.cli import main as snakemake

from strandline.workflow.config import parse_config_file
from strandline.workflow.home import HOME
from strandline.workflow.progress import LinePerJob
from strandline.workflow.schema import STAGES

_TARGETS = {*STAGES, "report"}
_DECIDE_THE_CORES = ("-c", "--cores", "-j", "--jobs", "--profile", "-e", "--executor")
_SHOWS_ITS_OWN_MESSAGES = {"--verbose", "--quiet", "-q", "-p", "--dry-run", "--dryrun", "-n", "-np"}


def launch(arguments: list[str]) -> int:
    arguments = _with_bundled_profile(_targets_first(_split_values(arguments)))
    for path in _values_of(arguments, "--configfile", "--configfiles"):
        parse_config_file(Path(path))  # Snakemake would answer a faulty one with a traceback
    if (
        not any(word.startswith(_DECIDE_THE_CORES) for word in arguments)
        and "SNAKEMAKE_PROFILE" not in os.environ
    ):
        arguments = ["--cores=all", *arguments]
    if not _SHOWS_ITS_OWN_MESSAGES & set(arguments):
        logging.getLogger("snakemake.logging").addFilter(LinePerJob())
    sys.argv = ["snakemake", "--snakefile", str(HOME / "Snakefile"), *arguments]
    try:
        snakemake(sys.argv[1:])
    except SystemExit as stop:
        if isinstance(stop.code, int):
            return stop.code
        raise
    finally:
        _cancel_timers()
    return 0


def _cancel_timers() -> None:
    """Snakemake's rate limiter leaves some running, and Python would wait for them."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


def _split_values(arguments: list[str]) -> list[str]:
    with_value = ("--profile=", "--configfile=", "--configfiles=")
    return [
        part for word in arguments for part in (word.split("=", 1) if word.startswith(with_value) else [word])
    ]


def _values_of(arguments: list[str], *options: str) -> list[str]:
    values, option = [], ""
    for word in arguments:
        if word.startswith("-"):
            option = word
        elif option in options:
            values.append(word)
    return values


def _targets_first(arguments: list[str]) -> list[str]:
    """`--configfile` takes any number of files, and so would swallow a stage named after it."""
    after_config = _values_of(arguments, "--configfile", "--configfiles")[1:]
    swallowed = [word for word in after_config if word in _TARGETS and not Path(word).is_file()]
    return swallowed + [word for word in arguments if word not in swallowed]


def _with_bundled_profile(arguments: list[str]) -> list[str]:
    """A profile of the user's own goes before ours of the same name."""
    profiles = {
        name: str(bundled)
        for name in _values_of(arguments, "--profile")
        if (bundled := HOME / "config" / "profiles" / name).is_dir() and not get_profile_dir(name)
    }
    return [
        profiles.get(word, word) if before == "--profile" else word
        for before, word in zip(["", *arguments], arguments)
    ]
