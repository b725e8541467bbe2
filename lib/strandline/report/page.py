"""The report: one HTML file that needs nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2

from strandline.report.alignment import alignment_section
from strandline.report.bounds import genome_bounds
from strandline.report.content import Figure, Section, Table, counted, listed, sentence
from strandline.report.methods import methods_section
from strandline.report.outcomes import Outcome
from strandline.report.puzzles import SECTIONS_OF
from strandline.report.results import Results
from strandline.report.samples import sample_parts
from strandline.report.svg import PALETTE
from strandline.report.tree import read_branches, tree_data, tree_section

TEMPLATES = Path(__file__).parent / "templates"


@dataclass
class Page:
    results: Results
    outcomes: list[Outcome]
    sections: list[Section] = field(default_factory=list)
    details: dict[str, Section] = field(default_factory=dict)  # by sample
    branches: list[dict[str, Any]] = field(default_factory=list)

    @property
    def figures(self) -> Iterator[Figure]:
        sections = [*self.sections, *self.details.values()]
        return (part for section in sections for part in section.parts if isinstance(part, Figure))

    @property
    def headline(self) -> str:
        failed = sum(each.status != "ok" for each in self.outcomes)
        if self.results.kind in SECTIONS_OF:
            return "No result." if failed else ""
        clauses = [f"{len(self.outcomes) - failed:,} of {counted(len(self.outcomes), 'sample')} worked"]
        if closed := sum(each.closed for each in self.outcomes if each.contigs):
            clauses.append(f"{closed:,} came out as {'a closed circle' if closed == 1 else 'closed circles'}")
        if doubtful := sum(bool(each.attention) for each in self.outcomes):
            clauses.append(f"{doubtful:,} {'needs' if doubtful == 1 else 'need'} a look")
        return sentence(listed(clauses))


def compose(results: Results, outcomes: list[Outcome]) -> Page:
    page = Page(results, outcomes)
    if results.kind not in SECTIONS_OF:
        _add_genome_sections(page, results)
    elif outcomes[0].status == "ok":
        page.sections += SECTIONS_OF[results.kind](results)
    page.sections = [section for section in [*page.sections, methods_section(results)] if section.parts]
    return page


def render(page: Page) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(sentence=sentence, figure=_as_figure)
    environment.tests.update(
        figure=lambda part: isinstance(part, Figure), table=lambda part: isinstance(part, Table)
    )
    return environment.get_template("page.html").render(page=page, palette=PALETTE)


def _add_genome_sections(page: Page, results: Results) -> None:
    if results.kind == "simulate":
        from strandline.report.truth import truth_section

        page.sections.append(truth_section(results))
    branches = read_branches(results)
    if branches:
        page.sections.append(tree_section(results, branches))
        page.branches = tree_data(results, branches)
    if results.stats("align")["status"] == "ok":
        order = [branch.node for branch in branches if branch.is_leaf] or list(results.aligned_rows)
        page.sections.append(alignment_section(results, order))
    page.sections.append(genome_bounds(results))
    for number, name in enumerate(results.stages, start=1):
        if parts := list(sample_parts(results, name)):
            page.details[name] = Section(name, parts, f"sample-{number}")


def _as_figure(value: Any) -> str:
    if value is None:
        return "–"
    return f"{value:,.10g}" if isinstance(value, int | float) else value
