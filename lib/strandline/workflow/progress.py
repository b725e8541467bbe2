"""Boils Snakemake's account of a run down to a line for each job that ends."""

import logging
from typing import Any

from snakemake.logging import get_event

_CHATTER = (
    "Assuming unrestricted shared filesystem",
    "Building DAG",
    "Complete log",
    "Conda environments: ignored",
    "Execute ",
    "Exiting because a job",
    "host:",
    "Select jobs",
    "Shutting down",
    "Using shell",
    "Will exit after",
    "Waiting for more resources",
)
_JOB_FAILURE_ECHOES = ("RuleException", "WorkflowError:\nAt least one job did not complete")
_HIDDEN_EVENTS = {"job_started", "resources_info", "group_info", "group_error", "workflow_started"}


class LinePerJob(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self._titles: dict[int, str] = {}
        self._last_finished = ""

    def filter(self, record: Any) -> bool:
        event = getattr(get_event(record), "value", None)
        if event == "job_info":
            self._titles[record.jobid] = _title(record)
        elif event == "job_finished":
            self._last_finished = self._titles.get(record.job_id, "")
        elif event == "progress":
            return _reword(record, f"[{record.done}/{record.total}] {self._last_finished}")
        elif event == "job_error":
            return _reword(record, f"stopped: {_title(record)} (log: {', '.join(record.log)})")
        elif event not in _HIDDEN_EVENTS:
            return not str(record.msg).startswith(_CHATTER + _JOB_FAILURE_ECHOES)
        return False


def _title(record: Any) -> str:
    subject = " / ".join(getattr(record, "wildcards", {}).values())
    return record.rule_name.replace("_", " ") + (f": {subject}" if subject else "")


def _reword(record: Any, line: str) -> bool:
    record.msg, record.args, record.event = line, (), None
    return True
