"""The few lines with which a run ends."""

from strandline.workflow.dataset import Project
from strandline.workflow.messages import ERROR_PREFIX

_CLOCK_SLACK = 2  # seconds; some file systems round their dates


def error_lines(project: Project, started: float) -> list[str]:
    """The plain messages that this run's jobs left in their logs."""
    logs = [log for name in project.dataset_in for log in (project.results / name / "logs").rglob("*.log")]
    messages = [
        line[line.index(ERROR_PREFIX) :]
        for log in sorted([*logs, *project.results.glob(".kernels/*.log")])
        if log.stat().st_mtime >= started - _CLOCK_SLACK
        for line in log.read_text(encoding="utf-8", errors="replace").splitlines()
        if ERROR_PREFIX in line
    ]
    cure = "If the disk is full or memory ran out, make room and run again: finished work is kept."
    return list(dict.fromkeys(messages)) or [f"{ERROR_PREFIX}a job stopped and left no message. {cure}"]
