"""Each hard stage's result beside its proven lower bound, in plain words."""

from collections.abc import Sequence

from strandline.report.content import Section, Table
from strandline.report.results import Results, Stats

_INTRODUCTION = (
    "No known method finds the very best answer to these steps quickly. So each result stands beside a"
    " proven lower bound, which no answer can beat. The gap is the most by which the result could still"
    " be improved; the best answer may lie anywhere in it."
)
_MEANING = {
    "superstring": "Superstring: its length",
    "map": "Map: runs of probes, at best one for each clone",
    "align": "Alignment: differences, summed over all pairs",
    "tree": "Tree: cost of the changes on all branches",
}


def gap_in_words(value: float, bound: float | None) -> str:
    if bound is None:
        return "no bound is proven"
    if value <= bound:
        return "proven optimal"
    return f"at most {max((value - bound) / value, 0.001):.1%} can be saved"


def bounds_section(stats_by_stage: dict[str, Sequence[Stats]]) -> Section:
    """The samples of a stage are added up."""
    rows = []
    for stage, every in stats_by_stage.items():
        if solved := [stats for stats in every if stats["status"] == "ok"]:
            bounds = [stats["lower_bound"] for stats in solved]
            value, bound = sum(stats["value"] for stats in solved), None if None in bounds else sum(bounds)
            scope = f", in {len(solved):,} samples" * (len(solved) > 1)
            holds = f" on {solved[0]['bound_holds_for']}" if bound is not None and stage == "tree" else ""
            gap = gap_in_words(value, value if all(s.get("proven_optimal") for s in solved) else bound)
            rows.append([_MEANING[stage] + scope, value, bound, gap + holds])
    table = Table("", ["Stage and what it minimises", "Result", "Lower bound", "Gap"], rows)
    return Section("How good the answers are", [_INTRODUCTION, table] if rows else [], "bounds")


def genome_bounds(results: Results) -> Section:
    per_sample = {
        stage: [stages[stage] for stages in results.sample_stats.values() if stage in stages]
        for stage in ("superstring", "map")
    }
    return bounds_section({**per_sample, **{stage: [results.stats(stage)] for stage in ("align", "tree")}})
