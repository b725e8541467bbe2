import hashlib
import json
import os
import shutil

import pytest
import yaml

from strandline import __version__
from tests.workflow.runner import REPOSITORY, SHEET, Workflow

STAGE_RULES = ["find_overlaps", "build_contigs", "map_contigs", "align_genomes", "infer_tree"]


def stages(planned):
    return [rule for rule in STAGE_RULES if rule in planned]


@pytest.fixture
def installed(finished, tmp_path, monkeypatch):
    """The finished project, with the same source installed anew in another place."""
    home = tmp_path / "install"
    for name in ("lib", "rules", "scripts", "config", "envs", "profiles"):
        shutil.copytree(REPOSITORY / name, home / name, copy_function=shutil.copy)
    shutil.copy(REPOSITORY / "Snakefile", home)
    monkeypatch.setenv("PYTHONPATH", str(home / "lib"))
    return Workflow(finished.folder, home / "Snakefile")


def test_a_second_run_does_nothing_even_in_a_moved_folder(finished):
    assert "Nothing to be done" in finished.run()


@pytest.mark.parametrize(
    ("first", "block"),
    [
        (0, {"overlap": {"min_overlap": 31}}),
        (1, {"superstring": {"method": "greedy"}}),
        (2, {"map": {"relatives": 1}}),
        (3, {"align": {"method": "center_star"}}),
        (4, {"tree": {"search": "upgma"}}),
    ],
)
def test_a_setting_reruns_its_stage_and_the_later_ones(finished, first, block):
    finished.configure(**yaml.safe_load((finished.folder / "config.yaml").read_text()), **block)
    assert stages(finished.planned()) == STAGE_RULES[first:]


def test_reinstalling_and_commenting_rerun_nothing(installed):
    for source in [
        *installed.snakefile.parent.glob("lib/**/*.py"),
        *installed.snakefile.parent.glob("scripts/*.py"),
    ]:
        source.write_text(f"# A remark.\n{source.read_text()}".replace('"""', '"""Reworded. ', 1))
    assert "Nothing to be done" in installed.run("--dry-run")


@pytest.mark.parametrize(
    ("first", "source"),
    [
        (1, "lib/strandline/superstring/short_reads.py"),
        (3, "scripts/align.py"),
        (4, "lib/strandline/treealign/solve.py"),
        (5, "lib/strandline/report/templates/style.css"),
    ],
)
def test_changed_code_reruns_the_stages_that_use_it(installed, first, source):
    with (installed.snakefile.parent / source).open("a") as file:
        file.write("CHANGED = 1\n")
    planned = installed.planned()
    assert stages(planned) == STAGE_RULES[first:] and "write_report" in planned


def test_edited_metadata_computes_nothing_and_reaches_the_report(finished):
    finished.write("samples.tsv", "\n".join(SHEET).replace("Oslo", "Bergen"))
    assert set(finished.planned()) == {"export_auspice", "record_provenance", "write_report", "report"}
    finished.run()
    assert "Bergen" in (finished.results / "small/report.html").read_text()


def test_a_new_sample_leaves_the_others_assemblies_alone(finished):
    finished.write("samples.tsv", "\n".join([*SHEET, "new\tin put/a1.fq.gz"]))
    planned = finished.planned()
    assert (planned["find_overlaps"], planned["build_contigs"], planned["align_genomes"]) == (1, 1, 1)


def test_a_deleted_result_is_made_again_but_stored_reads_are_not(finished):
    (finished.results / "small/overlap/Bär 2/reads.npz").unlink()
    (finished.results / "small/tree/variants.vcf").unlink()
    assert stages(finished.planned()) == ["infer_tree"]


def test_one_stage_can_be_forced_for_one_sample(finished):
    assert finished.planned("--force", "results/small/superstring/Bär 2/contigs.fasta") == {
        "build_contigs": 1
    }


def test_cores_and_the_order_of_samples_change_no_byte(baseline, fresh):
    fresh.write("samples.tsv", "\n".join([SHEET[0], *SHEET[:0:-1]]))
    threads = [f"{rule}=2" for rule in STAGE_RULES]
    fresh.run("--set-threads", *threads, cores=2, env={**os.environ, "PYTHONHASHSEED": "7"})
    assert fresh.differences_from(baseline) == ["small/provenance.json"]  # by the sheet's own checksum


def test_provenance_has_the_version_settings_and_checksums(baseline):
    record = json.loads((baseline.results / "small/provenance.json").read_text())
    checksums = {each["role"]: each["sha256"] for each in record["inputs"]}
    assert (record["version"], record["settings"]["tree"]["search"]) == (__version__, "likelihood")
    assert len(checksums) == 7
    assert (
        checksums["007: genome 1"]
        == hashlib.sha256((baseline.folder / "in put/d.fa").read_bytes()).hexdigest()
    )
