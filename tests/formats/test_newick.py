import gzip
import io

import numpy as np
import pytest
from Bio import Phylo
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.errors import InputError
from strandline.formats.newick import newick_text, read_newick, read_topology, write_newick
from strandline.phylogeny.topology import build_tree
from tests.phylogeny.shapes import from_nested

AWKWARD = ["01", "a/b", "it's", "two words", "a_b", "A_b", "x:(y),[z];", 'say "a=b"', "Bär", "1e5"]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "given.nwk").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "given.nwk"

    return save


def test_names_survive_our_reader_and_biopythons(tmp_path):
    tree = from_nested(list(range(len(AWKWARD))))
    write_newick(tmp_path / "tree.nwk", tree, [*AWKWARD, "the root"])
    assert read_newick(tmp_path / "tree.nwk").names == [*AWKWARD, "the root"]
    theirs = Phylo.read(io.StringIO(newick_text(tree, [*AWKWARD, ""])), "newick")
    assert [leaf.name for leaf in theirs.get_terminals()] == AWKWARD


@pytest.mark.parametrize(
    "content",
    [
        "((a,b)x,c,(d,e));",
        "((a,b)x,c,(d,e))",
        "[&R] (('a'[note],b[&rate=1,set={2,3}])'x',c,(d,e)95);",
        "(\r\n  (a, b)x,\r\n  c,\r\n  (d, e)0.98/100\r\n);\r\n\r\n",
        '(("a","b")x,c:-0.1,((d,e)[100]));',
        "((a,b)x,c,(d,e));".encode("utf-16"),
        gzip.compress(b"\xef\xbb\xbf((a,b)x,c,(d,e));"),
        "#NEXUS\nbegin trees;\ntranslate 1 a, 2 b, 3 c, 4 d, 5 e;\ntree one = ((1,2)x,3,(4,5));\nend;",
    ],
    ids=["plain", "no semicolon", "comments", "spread out", "double quotes", "utf-16", "gzip", "nexus"],
)
def test_a_tree_reads_the_same_however_it_was_saved(saved, content):
    named = read_newick(saved(content))
    assert newick_text(named.tree, named.names) == "(c:0,(a:0,b:0)x:0,(d:0,e:0):0);"


def test_numbers_on_every_inner_node_are_names(saved):
    assert read_newick(saved("((1,2)6,(3,4)7)5;")).names[4:] == ["6", "7", "5"]
    assert read_newick(saved("((1,2)60,(3,4)70);")).names[4:] == ["", "", ""]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "0 trees"),
        ("(a,b);(b,a);", "2 trees"),
        ("((a,b),c;", "not a well-formed"),
        ("(a,b)),c;", "not a well-formed"),
        ("(a,'b);", "not a well-formed"),
        ("(a:x,b);", "not a well-formed"),
        ("(a,\nHomo sapiens);", "line 2"),
        ("(a,,b);", "no name"),
        ("(a,(b,a));", "named 'a'"),
        ("(" * 60_000, "levels deep"),
    ],
    ids=lambda text: text[:20],
)
def test_a_broken_tree_gets_a_plain_message(saved, content, complaint):
    with pytest.raises(InputError, match=complaint):
        read_newick(saved(content))


@settings(max_examples=300)
@given(
    st.sampled_from(["", "(", "#NEXUS\nbegin trees; tree t = "]), st.text("(),:;'\"[]ab1.- \n&=", max_size=14)
)
def test_any_text_is_a_tree_or_a_plain_error(saved, start, text):
    try:
        named = read_newick(saved(start + text))
    except InputError:
        return
    assert all(named.names[: named.tree.leaf_count])


def test_a_ladder_of_thousands_is_written_and_read(tmp_path):
    leaves = 3000
    parents = [leaves, *range(leaves, 2 * leaves - 1), *range(leaves + 1, 2 * leaves - 1), -1]
    tree = build_tree(parents, np.ones(len(parents)), range(leaves))[0]
    write_newick(tmp_path / "deep.nwk", tree, [f"n{node}" for node in range(len(tree))])
    named = read_topology(tmp_path / "deep.nwk", [f"n{leaf}" for leaf in range(leaves)])
    assert named.tree.parents.tolist() == tree.parents.tolist()


def test_a_topology_is_pruned_to_the_samples_and_keeps_its_names(saved):
    path = saved("(((d:1,failed:1)lost:2,c:1,Homo_sapiens:1)kept:1,a:1)top;")
    named = read_topology(path, ["Homo sapiens", "a", "c", "d"])
    assert newick_text(named.tree, named.names) == "(a:1,('Homo sapiens':1,c:1,d:3)kept:1)top;"
    with pytest.raises(InputError, match="'e' is not a leaf"):
        read_topology(path, ["a", "e"])
