"""Which result files a dataset has."""

from pathlib import Path

from strandline.formats.names import folder
from strandline.workflow.dataset import LAST_STAGE, Dataset, Project, Sample
from strandline.workflow.schema import STAGES


def stage_folders(project: Project, dataset: Dataset, stage: str) -> list[Path]:
    """The folders that this stage fills for this dataset. Each has a stats.json."""
    parent = project.results / folder(dataset.name) / stage
    last = LAST_STAGE[dataset.kind]
    if stage in ("align", "tree"):
        return [parent] if last in (stage, "tree") else []
    if stage == last:
        return [parent / folder(dataset.name)]
    return [parent / name for name, sample in dataset.sample_in.items() if _passes_through(sample, stage)]


def files_up_to(project: Project, dataset: Dataset, last: str) -> list[Path]:
    """One file of each job, up to and including a stage."""
    stages = STAGES[: STAGES.index(last) + 1]
    files = [each / "stats.json" for stage in stages for each in stage_folders(project, dataset, stage)]
    if last == "tree":
        files += [each / "auspice.json" for each in stage_folders(project, dataset, "tree")]
    return [*files, project.results / folder(dataset.name) / "provenance.json"]


def _passes_through(sample: Sample, stage: str) -> bool:
    return {"overlap": sample.has_reads, "superstring": sample.is_assembled, "map": sample.is_mapped}[stage]
