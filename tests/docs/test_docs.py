import doctest
import re
from dataclasses import fields

import pytest

from strandline import api
from strandline.report.outcomes import Outcome
from tests.docs.configuration_page import PAGE, page
from tests.workflow.runner import REPOSITORY

DOCS = REPOSITORY / "docs"
PAGES = [REPOSITORY / "README.md", REPOSITORY / "config/README.md", *sorted(DOCS.rglob("*.md"))]


def test_the_configuration_page_is_that_of_the_schemas():
    assert PAGE.read_text() == page()


def test_every_result_file_and_summary_column_is_described():
    rules = "".join(path.read_text() for path in REPOSITORY.glob("rules/*.smk"))
    files = {path.rpartition("/")[2] for path in re.findall(r'DATASET / "([^"]+)"', rules)}
    described = "".join(path.read_text() for path in DOCS.glob("results/*.md"))
    assert {name for name in files if not name.startswith(".") and name not in described} == set()
    assert all(f"`{column.name}`" in described for column in fields(Outcome))


def test_the_python_page_runs_and_covers_the_api():
    outcome = doctest.testfile(str(DOCS / "python.md"), module_relative=False)
    assert outcome.attempted and not outcome.failed
    assert all(f"{name}(" in (DOCS / "python.md").read_text() for name in api.__all__)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(REPOSITORY)))
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", path.read_text())
    assert [link for link in links if not (path.parent / link).exists()] == []
