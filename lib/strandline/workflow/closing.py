"""The few lines with which a run ends."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from strandline.formats.stats import read_json
from strandline.report.bounds import gap_in_words
from strandline.workflow.dataset import Dataset, Project
from strandline.workflow.messages import ERROR_PREFIX
from strandline.workflow.paths import stats_files

_CLOCK_SLACK = 2  # seconds; some file systems round their dates
_MOST_FAILURES = 10


def closing_lines(project: Project) -> Iterator[str]:
    for name, dataset in project.dataset_in.items():
        yield f"\n{dataset.name}"
        yield from (f"  {line}" for line in _outcome_lines(project, dataset, project.results / name))


def error_lines(project: Project, started: float) -> list[str]:
    """The plain messages that this run's jobs left in their logs."""
    logs = [log for name in project.dataset_in for log in (project.results / name / "logs").rglob("*.log")]
    messages = [
        line[line.index(ERROR_PREFIX) :]
        for log in sorted(logs)
        if log.stat().st_mtime >= started - _CLOCK_SLACK
        for line in log.read_text(encoding="utf-8", errors="replace").splitlines()
        if ERROR_PREFIX in line
    ]
    cure = "If the disk is full or memory ran out, make room and run again: finished work is kept."
    return list(dict.fromkeys(messages)) or [f"{ERROR_PREFIX}a job stopped and left no message. {cure}"]


def _outcome_lines(project: Project, dataset: Dataset, home: Path) -> Iterator[str]:
    files = _up_to_date(stats_files(project, dataset), home)
    stats = {path.parent.relative_to(home).parts: read_json(path) for path in files}
    names = {name: sample.name for name, sample in dataset.sample_in.items()}
    maps = [each for key, each in stats.items() if key[0] == "map" and key[-1] in names]
    if maps:
        closed = sum(each["status"] == "ok" and each["circular"] == each["scaffolds"] for each in maps)
        yield f"closed: {closed} of {len(maps)} samples"
    failures = {names.get(key[-1], key[0]): each["reason"] for key, each in stats.items() if each["reason"]}
    failures |= stats.get(("align",), {}).get("left_out", {})
    yield from (f"failed: {name}: {reason}" for name, reason in list(failures.items())[:_MOST_FAILURES])
    if len(failures) > _MOST_FAILURES:
        yield f"failed: {len(failures) - _MOST_FAILURES} more"
    last: dict[str, Any] = next(reversed(stats.values()), {})
    if last.get("value") is not None and (not names or ("align",) in stats):
        bound = "" if last["lower_bound"] is None else f", lower bound {last['lower_bound']:,}"
        gap = gap_in_words(
            last["value"], last["value"] if last.get("proven_optimal") else last["lower_bound"]
        )
        yield f"{last['objective']}: {last['value']:,}{bound} ({gap})"
    report = home / "report.html"
    yield f"report: {report}" if _is_newer(report, files) else f"results: {home}"


def _up_to_date(paths: list[Path], home: Path) -> list[Path]:
    """A run that stops early leaves later stages as an earlier run wrote them."""
    kept: list[Path] = []
    for path in paths:
        whole_dataset = path.parent.parent == home
        if path.exists() and (not whole_dataset or _is_newer(path, kept)):
            kept.append(path)
    return kept


def _is_newer(path: Path, others: list[Path]) -> bool:
    return path.exists() and all(path.stat().st_mtime >= other.stat().st_mtime for other in others)
