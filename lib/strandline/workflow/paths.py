"""Which jobs a dataset has, and where they write."""

from pathlib import Path

from strandline.formats.names import folder
from strandline.workflow.dataset import LAST_STAGE, Dataset, Project
from strandline.workflow.schema import STAGES

_RULE_OF_STAGE = {
    "overlap": "find_overlaps",
    "superstring": "build_contigs",
    "map": "map_contigs",
    "align": "align_genomes",
    "tree": "infer_tree",
}
_RULE_OF_KIND = {
    "fragments": "solve_fragments",
    "hybridization": "order_probes",
    "digests": "solve_digests",
    "gene_orders": "compare_gene_orders",
}


def jobs_up_to(project: Project, dataset: Dataset, target: str) -> list[tuple[str, Path]]:
    """The rule and the output folder of each job that a target asks for."""
    home, last = project.results / folder(dataset.name), "tree" if target == "report" else target
    jobs = [*_stage_jobs(home, dataset, last), ("record_provenance", home)]
    if last == "tree" == LAST_STAGE[dataset.kind]:
        jobs.append(("export_auspice", home / "tree"))
    return [*jobs, ("write_report", home)] if target == "report" else jobs


def stats_files(project: Project, dataset: Dataset) -> list[Path]:
    home = project.results / folder(dataset.name)
    return [place / "stats.json" for _, place in _stage_jobs(home, dataset, "tree")]


def _stage_jobs(home: Path, dataset: Dataset, last: str) -> list[tuple[str, Path]]:
    return [
        (_RULE_OF_KIND.get(dataset.kind, _RULE_OF_STAGE[stage]), home / stage / name)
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
