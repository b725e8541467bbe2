import json
import shutil
import subprocess

import pytest

from strandline.formats.auspice import AnnotatedTree, write_auspice
from strandline.formats.newick import NamedTree
from tests.phylogeny.shapes import from_nested

NAMES = ["01", 'a/b "c"', "Bär", "inner", "top"]
ROWS = ["AC--T", "ACGGT", "GC--N", "AC--T", "GC--T"]
MUTATIONS = [
    {"node": "inner", "parent": "top", "column": "1", "end_column": "1"},
    {"node": NAMES[1], "parent": "inner", "column": "3", "end_column": "4"},
]
METADATA = {
    "01": {"host": "bat", "year": "2020", "batch": "007", "url": "none yet", "support": "grant"},
    "Bär": {"host": "bear", "year": "2021.5", "batch": "8", "url": ""},
    "not in the tree": {"colour": "red"},
}


def written(folder, is_protein=False, metadata=METADATA):
    named = NamedTree(from_nested([[0, 1], 2]), NAMES)
    annotated = AnnotatedTree(named, dict(zip(NAMES, ROWS)), {"inner": 97}, MUTATIONS, is_protein)
    write_auspice(folder / "auspice.json", "title", annotated, metadata)
    return folder / "auspice.json"


def test_nodes_carry_their_changes_depths_and_metadata(tmp_path):
    dataset = json.loads(written(tmp_path).read_text(encoding="utf-8"))
    bear, inner = dataset["tree"]["children"]
    bat, other = inner["children"]
    assert [bat["name"], other["name"], bear["name"]] == NAMES[:3]
    assert inner["branch_attrs"] == {"mutations": {"nuc": ["G1A"]}, "labels": {"support": "97"}}
    assert other["branch_attrs"]["mutations"] == {"nuc": ["-3G", "-4G"]}
    assert (bat["node_attrs"]["div"], bat["node_attrs"]["batch"]) == (0.2, {"value": "007"})
    assert {each["key"]: each["type"] for each in dataset["meta"]["colorings"]} == {
        **dict.fromkeys(["host", "batch", "url_", "support_", "gt"], "categorical"),
        **dict.fromkeys(["year", "support"], "continuous"),
    }


@pytest.mark.skipif(not shutil.which("augur"), reason="Augur is not installed")
@pytest.mark.parametrize(("is_protein", "metadata"), [(False, METADATA), (True, {})])
def test_augur_accepts_the_dataset(tmp_path, is_protein, metadata):
    command = ["augur", "validate", "export-v2", written(tmp_path, is_protein, metadata)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "WARNING" not in done.stderr
