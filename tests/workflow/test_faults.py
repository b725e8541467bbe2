import os
import random
import resource
import signal
import subprocess
import time

import pytest

from strandline.formats.tables import read_table
from tests.workflow.runner import SHEET

RULES = ["find_overlaps", "build_contigs", "map_contigs", "align_genomes", "infer_tree", "write_report"]


def inputs_of(workflow):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in workflow.folder.glob("in put/*")}


def kill_during(workflow, rule):
    """As a power cut would: every process at once, as soon as the rule has opened its log."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    run = subprocess.Popen(workflow.command(), cwd=workflow.folder, start_new_session=True, **quiet)
    while not any(rule in str(log) for log in workflow.results.glob("small/logs/**/*.log")):
        assert run.poll() is None, f"the run ended before {rule}"
        time.sleep(0.01)
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()


def assert_no_partial_result(workflow, baseline):
    whole = baseline.data_files()
    for path, content in workflow.data_files().items():
        assert ".unfinished." in str(path) or content == whole[path], path


def test_a_run_killed_at_each_stage_resumes_to_the_same_bytes(baseline, fresh):
    before = inputs_of(fresh)
    for rule in RULES:
        kill_during(fresh, rule)
        assert_no_partial_result(fresh, baseline)
    fresh.run()
    assert fresh.differences_from(baseline) == []
    assert inputs_of(fresh) == before


def test_a_write_that_finds_no_room_leaves_no_result_and_resumes(baseline, finished):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    reads = "results/small/overlap/Bär 2/reads.npz"
    printed = finished.run("--force", reads, succeeds=False, preexec_fn=little_room)
    assert "Free some space" in printed
    assert not list((finished.folder / reads).parent.glob("*"))
    finished.run()
    assert finished.differences_from(baseline) == []


def test_if_every_sample_fails_the_report_says_why(workflow):
    workflow.write("few.fq", "@r\nACGTTGCATGCCGATAGCTAGGATCGATTAGCATGCAAGT\n+\n" + "I" * 40 + "\n")
    workflow.write("none.fq", "")
    workflow.write("sheet.csv", "sample,reads1\nfew,few.fq\nnone,none.fq\n")
    workflow.configure(datasets={"d": {"samples": "sheet.csv"}})
    assert "failed: few: " in workflow.run()
    rows = read_table(workflow.results / "d/summary.tsv")
    assert [(row["sample"], row["status"], bool(row["reason"])) for row in rows] == [
        ("few", "failed", True),
        ("none", "failed", True),
    ]
    assert "0 of 2 samples worked" in (workflow.results / "d/report.html").read_text()


def test_drafts_that_share_nothing_keep_their_genomes_and_say_why_there_is_no_tree(workflow):
    for name in "ab":
        workflow.write(f"{name}.fa", f">{name}\n{''.join(random.Random(name).choices('ACGT', k=8000))}\n")
    workflow.write("sheet.csv", "sample,contigs\na,a.fa\nb,b.fa\n")
    workflow.configure(datasets={"d": {"samples": "sheet.csv"}})
    workflow.run()
    for row in read_table(workflow.results / "d/summary.tsv"):
        assert (row["status"], row["length"]) == ("ok", "8000") and "no alignment" in row["attention"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: (folder / "in put/c.fa").unlink(), "samples.tsv, line 4, genome: no such file"),
        (
            lambda folder: os.truncate(folder / "in put/a2.fq.gz", 30_000),
            "a2.fq.gz: the compressed data is cut",
        ),
        (
            lambda folder: (folder / "in put/a2.fq.gz").write_text("@x\nA\n+\nI\n"),
            "record 1: mates are out of step",
        ),
    ],
)
def test_broken_input_gets_one_plain_message(fresh, damage, message):
    damage(fresh.folder)
    printed = fresh.run(succeeds=False)
    assert printed.count(message) == 1 and "Traceback" not in printed


def test_a_traceback_goes_to_the_log(fresh, monkeypatch):
    fresh.write("broken/numba.py", "raise RuntimeError('planted')")
    fresh.write("words.txt", "ab\nbc\n")
    fresh.configure(datasets={"w": {"fragments": "words.txt"}})
    monkeypatch.setenv("PYTHONPATH", str(fresh.folder / "broken"))
    monkeypatch.setenv("STRANDLINE_CACHE", str(fresh.folder / "cache"))
    assert "unexpected RuntimeError: planted" in fresh.run("superstring", succeeds=False)
    assert "Traceback" in (fresh.results / "w/logs/solve_fragments.log").read_text()


def test_awkward_names_stay_text_and_stay_inside_the_results(baseline):
    names = sorted(row.split("\t")[0] for row in SHEET[1:])
    assert {path.name for path in baseline.folder.iterdir()} == {
        ".snakemake", "config.yaml", "in put", "printed.txt", "results", "samples.tsv",
    }  # fmt: skip
    assert [row["sample"] for row in read_table(baseline.results / "small/summary.tsv")] == names
    for table in baseline.results.glob("small/**/*.tsv"):
        assert "\t=" not in table.read_text().replace("\n", "\t"), table
    nodes = (baseline.results / "small/tree/nodes.fasta").read_text()
    assert all(f">{name}\n" in nodes for name in names)
