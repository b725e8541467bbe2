import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.workflow.runner import REPOSITORY, Workflow

# Kernels compile on their first call, so no example has a deadline.
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def real_data():
    folder = (REPOSITORY / Path(os.environ.get("STRANDLINE_DATA", "../shared/data"))).resolve()
    if not folder.is_dir():
        pytest.skip("STRANDLINE_DATA does not name the folder of real data")
    return folder


@pytest.fixture
def workflow(tmp_path):
    """Real Snakemake in an empty folder."""
    return Workflow(tmp_path)
