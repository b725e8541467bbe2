"""What a rule's script is given, and how its failures are told."""

import contextlib
import logging
import resource
import shutil
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from strandline.errors import InputError, TooLittleData
from strandline.formats.stats import write_stats
from strandline.workflow.messages import ERROR_PREFIX
from strandline.workflow.overhead import cut_overhead

log = logging.getLogger("strandline")


@dataclass(frozen=True)
class Job:
    _inputs: Mapping[str, list[Path]]
    _outputs: Mapping[str, list[Path]]
    params: Mapping[str, Any]
    threads: int

    def input(self, name: str) -> Path:
        (path,) = self._inputs[name]
        return path

    def inputs(self, name: str) -> list[Path]:
        return self._inputs.get(name, [])

    def output(self, name: str) -> Path:
        """Where to write. The file takes its real name only once the whole job has succeeded."""
        (path,) = self.outputs(name)
        return path

    def outputs(self, name: str) -> list[Path]:
        return [_unfinished(path) for path in self._outputs[name]]

    @property
    def settings(self) -> Mapping[str, Any]:
        return self.params["settings"]

    @property
    def seed(self) -> int:
        return self.params["seed"]


def run(main: Callable[[Job], None]) -> None:
    """Run a script's `main` on the job that Snakemake put into its globals."""
    given = main.__globals__["snakemake"]
    _complete(main, Job(_paths(given.input), _paths(given.output), dict(given.params.items()), given.threads))
    usage = resource.getrusage(resource.RUSAGE_SELF)
    log.info("done in %.2f s of CPU and %.0f MB", usage.ru_utime + usage.ru_stime, _peak_megabytes())


def _peak_megabytes() -> float:
    """Linux starts a child's `ru_maxrss` at its parent's, so there the process's own record is read."""
    with contextlib.suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_bytes().split(b"VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _complete(main: Callable[[Job], None], job: Job) -> None:
    # stats.json goes last: where it stands, the rest is whole.
    results = sorted((path for paths in job._outputs.values() for path in paths), key=_is_stats)
    _discard_unfinished(results)
    try:
        try:
            main(job)
        except TooLittleData as shortage:
            log.warning("failed: %s", shortage)
            _write_failure(results, str(shortage))
        for path in results:
            _unfinished(path).replace(path)
    finally:
        _discard_unfinished(results)


def _discard_unfinished(results: list[Path]) -> None:
    for path in map(_unfinished, results):
        if path.is_dir():
            shutil.rmtree(path)
        path.unlink(missing_ok=True)


def _write_failure(results: list[Path], reason: str) -> None:
    for path in results:
        _unfinished(path).write_bytes(b"")
        if _is_stats(path):
            unproven = dict.fromkeys(["objective", "value", "lower_bound"])
            write_stats(_unfinished(path), status="failed", reason=reason, **unproven)


def _in_plain_words(error: BaseException, log_path: Path) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "interrupted. Run again to go on."
    if isinstance(error, MemoryError):
        return f"out of memory (see {log_path}). Give the job more, and run again."
    if isinstance(error, OSError):
        return f"{error} (see {log_path}). Free some space or mend the rights, and run again."
    return f"unexpected {type(error).__name__}: {error}. Please report it, with {log_path}."


def _is_stats(path: Path) -> bool:
    return path.name == "stats.json"


def _unfinished(path: Path) -> Path:
    return path.with_name(f".unfinished.{path.name}")


def _paths(named: Any) -> dict[str, list[Path]]:
    return {
        name: [Path(value)] if isinstance(value, str) else [Path(path) for path in value]
        for name, value in named.items()
    }


def _log_to(path: Path) -> None:
    def log_uncaught(kind: type[BaseException], error: BaseException, traceback: Any) -> None:
        log.error("stopped", exc_info=(kind, error, traceback))
        # The run repeats this line when it ends, wherever the job ran.
        log.error("%s%s", ERROR_PREFIX, _in_plain_words(error, path))

    logging.raiseExceptions = False  # on a full disk, the log cannot be written either
    handler = logging.FileHandler(path, "w", encoding="utf-8")
    logging.basicConfig(handlers=[handler], format="%(asctime)s %(message)s", datefmt="%H:%M:%S", force=True)
    logging.captureWarnings(True)
    for name in ("strandline", "__main__"):
        logging.getLogger(name).setLevel(logging.INFO)
    sys.excepthook = log_uncaught


# On import, so that the log also gets what goes wrong in the script's later imports.
_job: Any = getattr(sys.modules["__main__"], "snakemake", None)
if hasattr(_job, "rule"):
    _log_to(Path(_job.log[0]))
    cut_overhead()
