import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from strandline import __version__
from tests.workflow.runner import REPOSITORY, Workflow

PROJECT = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
ORDERS = ">a\n1 2 3\n>b\n1 -2 3\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The unpacked wheel, read-only."""
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(REPOSITORY)).build(directory=str(folder), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(folder / "site packages")
    subprocess.run(["chmod", "-R", "a-w", folder / "site packages"], check=True)
    yield folder / "site packages"
    subprocess.run(["chmod", "-R", "u+w", folder], check=True)


@pytest.fixture
def strandline(site, tmp_path):
    def call(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-m", "strandline", *arguments]
        finished = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert finished.returncode == 0, finished.stderr
        return finished.stdout + finished.stderr

    return call


def test_the_wheel_runs_to_a_report_without_writing_to_itself(site, strandline, workflow):
    before = sorted(site.rglob("*"))
    workflow.write("orders.txt", ORDERS)
    workflow.configure(datasets={"d": {"gene_orders": "orders.txt"}})
    printed = strandline("run", "--configfile", "config.yaml", "report")
    assert str(site) in printed and "] compare gene orders: d" in printed
    assert "report: results/d/report.html" in printed
    assert "Every claim holds" in strandline("verify", "results")
    assert sorted(site.rglob("*")) == before


def test_the_wheel_plans_the_demo_and_knows_its_profiles_by_name(site, strandline):
    printed = strandline("run", "--dry-run", "--profile", "slurm")
    assert f"{site}/strandline/bundled/config/profiles/slurm" in printed
    assert re.search(r"find_overlaps +6", printed)


def test_help_and_version_import_nothing_heavy(strandline):
    assert strandline("--version") == f"strandline {__version__}\n"
    assert "--configfile" in strandline("run", "--help")
    listing = "import sys, strandline.workflow.command; print({'snakemake', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", listing], text=True) == "set()\n"


def test_the_workflow_serves_as_a_module(workflow):
    workflow.write("orders.txt", ORDERS)
    snakefile = workflow.write(
        "Snakefile",
        f"module strandline:\n    snakefile: {str(REPOSITORY / 'Snakefile')!r}\n"
        "    config: {'results': 'out', 'datasets': {'d': {'gene_orders': 'orders.txt'}}}\n"
        "use rule * from strandline as strandline_*\n",
    )
    Workflow(workflow.folder, snakefile).run("strandline_report")
    assert [path.name for path in workflow.folder.glob("out/*")] == ["d"]
    assert (workflow.folder / "out/d/report.html").exists()


def test_the_conda_environment_and_the_pins_agree_with_pyproject():
    *conda, pip = yaml.safe_load((REPOSITORY / "envs/strandline.yaml").read_text())["dependencies"]
    assert pip == {"pip": PROJECT["dependencies"]}
    assert f"python{PROJECT['requires-python']}" in conda
    pins = re.findall(r"^([\w-]+)==(\S+)", (REPOSITORY / "envs/requirements.txt").read_text(), re.MULTILINE)
    for wanted in map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]):
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert versions and all(version in wanted.specifier for version in versions), wanted


@pytest.mark.parametrize("rules", sorted(REPOSITORY.glob("rules/*.smk")), ids=lambda path: path.name)
def test_every_rule_is_fully_described(rules):
    needed = ["log:", "benchmark:", "threads:", "mem_mb=", "runtime=", "conda:", "code=code("]
    text = rules.read_text()
    count = len(re.findall(r"^rule ", text, re.MULTILINE))
    assert [text.count(f"    {part}") for part in needed] == [count] * len(needed)
