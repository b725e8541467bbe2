"""The samples' outcomes for other programs: summary.tsv, and custom content for MultiQC."""

import html
import re
from dataclasses import asdict, fields
from pathlib import Path

from strandline.formats.stats import write_json
from strandline.formats.tables import write_table
from strandline.report.outcomes import Outcome

_COLUMNS = [column.name for column in fields(Outcome)]


def write_summary(path: Path, outcomes: list[Outcome]) -> None:
    rows = ({**asdict(outcome), "attention": " ".join(outcome.attention)}.values() for outcome in outcomes)
    write_table(path, _COLUMNS, rows)


def write_multiqc(path: Path, dataset: str, outcomes: list[Outcome]) -> None:
    """MultiQC puts titles and cells into its page as they are, so users' text is escaped here."""
    identifier, title = "strandline_" + re.sub(r"\W", "_", dataset), html.escape(f"strandline: {dataset}")
    shown = [column for column in _COLUMNS if column not in ("sample", "reason", "attention")]
    table = {
        html.escape(outcome.sample): {
            key: value for key in shown if (value := getattr(outcome, key)) is not None
        }
        for outcome in outcomes
    }
    content = {"id": identifier, "section_name": title, "description": "The outcome of each sample."}
    plot = {"plot_type": "table", "pconfig": {"id": f"{identifier}_table", "title": title}}
    write_json(path, {**content, **plot, "data": table})
