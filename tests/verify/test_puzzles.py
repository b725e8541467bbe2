"""The datasets that are one file and one job, through the workflow, and then tampered with."""

import json
import shutil

import pytest

from strandline.formats.tables import read_table
from strandline.verify import digests, fragments, hybridization
from tests.workflow.runner import Workflow

DATASETS = {
    "words": ({"fragments": "GCC\nATGC\nTGCAT\nTG\n"}, fragments),
    "strands": (
        {"fragments": "CACGT\nACGT\nACTACG\nGTACT\nACTGA\n", "superstring": {"both_strands": True}},
        fragments,
    ),
    "noisy": (
        {"hybridization": "clone,a,b,c,d,e\nw,1,1,1,0,0\nx,0,1,1,1,0\ny,1,0,0,1,1\nz,1,1,1,1,?\n"},
        hybridization,
    ),
    "ring": ({"hybridization": "w a\nw b\nx b\nx c\ny c\ny d\nz d\nz a\n", "circular": True}, hybridization),
    "partial": ({"digests": "3 6 8 10 11 14 16 17 24 27.1\n", "map": {"tolerance": 0.01}}, digests),
    "plasmid": ({"digests": "EcoRI: 3 7\nBamHI: 10\nboth: 3 2 5\n"}, digests),
    "unsolvable": ({"digests": "2 3 7\n"}, digests),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    workflow, datasets = Workflow(tmp_path_factory.mktemp("puzzles")), {}
    for name, (block, _) in DATASETS.items():
        kind, text = next(iter(block.items()))
        datasets[name] = block | {kind: workflow.write(f"{name}.txt", text).name}
    workflow.configure(datasets=datasets)
    workflow.run("map")
    return {name: next(workflow.results.glob(f"{name}/*/{name}")) for name in DATASETS}


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("words", {"value": 8, "lower_bound": 8, "method": "exact", "cycle_cover_bound": 7}),
        ("strands", {"value": 13, "lower_bound": 13}),
        ("noisy", {"value": 5, "lower_bound": 5, "consecutive_ones": False, "untested_cells": 1}),
        ("ring", {"value": 4, "consecutive_ones": True, "orders": 2, "firm_adjacencies": 4}),
        ("partial", {"kind": "partial", "solutions": 1, "complete": True}),
        ("plasmid", {"kind": "double", "circular": True, "solutions": 1}),
    ],
)
def test_results_are_right_and_verify(results, name, figures):
    assert figures.items() <= json.loads((results[name] / "stats.json").read_text()).items()
    assert list(DATASETS[name][1].check(results[name])) == []


def test_explanations(results):
    assert (results["ring"] / "pqtree.txt").read_text() == "circle [a b c d]\n"
    assert len(read_table(results["noisy"] / "conflict.tsv")) == 3
    unsolvable = json.loads((results["unsolvable"] / "stats.json").read_text())
    assert (unsolvable["status"], unsolvable["solutions"]) == ("failed", 0)
    assert "map.tolerance" in unsolvable["reason"]


@pytest.mark.parametrize(
    ("name", "file", "old", "new"),
    [
        ("words", "superstring.fasta", "GCC", "GGC"),
        ("words", "layout.tsv", "\t\tTG\n", "\t3\tTG\n"),
        ("words", "certificate.json", '"scale": 1000000', '"scale": 1000'),
        ("words", "stats.json", '"value": 8', '"value": 7'),
        ("strands", "layout.tsv", "\t-\t", "\t+\t"),
        ("strands", "stats.json", '"lower_bound": 13', '"lower_bound": 14'),
        ("noisy", "order.txt", "a\n", ""),
        ("noisy", "matrix.tsv", "y\t1\t0\t0", "y\t1\t1\t1"),
        ("noisy", "clones.tsv", "\t2\t", "\t1\t"),
        ("noisy", "adjacencies.tsv", "b\t", "a\t"),
        ("noisy", "conflict.tsv", "\t0", "\t1"),
        ("noisy", "certificate.json", '"scale": 1000000', '"scale": 1000'),
        ("noisy", "stats.json", '"lower_bound": 5', '"lower_bound": 6'),
        ("ring", "orders.tsv", "b\tc", "c\tb"),
        ("partial", "digests.tsv", "\t14\n", "\t15\n"),
        ("plasmid", "solutions.tsv", "BamHI", "EcoRI"),
        ("plasmid", "stats.json", '"solutions": 1', '"solutions": 2'),
    ],
)
def test_tampering_is_noticed(results, tmp_path, name, file, old, new):
    folder = shutil.copytree(results[name], tmp_path / name)
    text = (folder / file).read_text()
    assert old in text
    (folder / file).write_text(text.replace(old, new))
    assert any(file in fault for fault in DATASETS[name][1].check(folder))
