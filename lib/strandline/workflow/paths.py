"""Which result files a dataset has."""

from pathlib import Path

from strandline.formats.names import folder
from strandline.workflow.dataset import LAST_STAGE, Dataset, Project
from strandline.workflow.schema import STAGES


def files_up_to(project: Project, dataset: Dataset, last: str) -> list[Path]:
    """What a stage's target asks for: one file of each job, up to and including that stage."""
    home, stage = project.results / folder(dataset.name), "tree" if last == "report" else last
    files = [*stats_up_to(project, dataset, stage), home / "provenance.json"]
    if stage == "tree" == LAST_STAGE[dataset.kind]:
        files.append(home / "tree" / "auspice.json")
    return [*files, home / "report.html"] if last == "report" else files


def stats_up_to(project: Project, dataset: Dataset, last: str) -> list[Path]:
    return [
        project.results / folder(dataset.name) / stage / name / "stats.json"
        for stage in STAGES[: STAGES.index(last) + 1]
        for name in _subfolders(dataset, stage)
    ]


def _subfolders(dataset: Dataset, stage: str) -> list[str]:
    last = LAST_STAGE[dataset.kind]
    if stage in ("align", "tree"):
        return [""] if last in (stage, "tree") else []
    if stage == last:
        return [folder(dataset.name)]
    return [name for name, sample in dataset.sample_in.items() if stage in sample.stages]
