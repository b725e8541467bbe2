"""Writes docs/configuration.md from the schemas: `python -m tests.docs.configuration_page`."""

import json

from strandline.workflow.schema import STAGES, schema
from tests.workflow.runner import REPOSITORY

PAGE = REPOSITORY / "docs" / "configuration.md"
OPENING = """\
# Configuration

Every key, from the schemas in `config/schemas/`. [config/README.md](../config/README.md) has an example and
the sample sheet. A stage's block may stand at the top level, for all datasets, or inside one dataset.

<!-- Made by: python -m tests.docs.configuration_page -->
"""
TITLES = {"config": "Top level", "dataset": "`datasets.<name>`", **{stage: f"`{stage}`" for stage in STAGES}}


def written(value):
    return f"`{value if isinstance(value, str) else json.dumps(value)}`"


def rows(block, prefix=""):
    for key, rule in block["properties"].items():
        if any(rule is schema(stage) for stage in STAGES):
            continue
        choices = f" One of {', '.join(map(written, rule['enum']))}." if "enum" in rule else ""
        default = "" if rule.get("default") in (None, {}) else written(rule["default"])
        yield f"| `{prefix}{key}` | {default} | {' '.join(rule['description'].split())}{choices} |"
        if "properties" in rule:
            yield from rows(rule, f"{prefix}{key}.")


def page():
    sections = [
        "\n".join(
            [f"## {title}", "", "| Key | Default | Meaning |", "|---|---|---|", *rows(schema(name)), ""]
        )
        for name, title in TITLES.items()
    ]
    return "\n".join([OPENING, *sections])


if __name__ == "__main__":
    PAGE.write_text(page())
