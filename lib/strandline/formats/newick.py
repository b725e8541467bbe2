"""Trees in Newick format. Underscores stay underscores, as the field's programs keep them."""

import math
import re
import sys
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from strandline.errors import InputError
from strandline.formats.text import read_text
from strandline.phylogeny.topology import build_tree
from strandline.phylogeny.tree import Tree

MAX_DEPTH = 50_000

_SAFE_NAME = re.compile(r"[\w./|+#@%~*-]*")
_NUMBER = r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?%?"
_SUPPORT = re.compile(rf"/?{_NUMBER}(/{_NUMBER})*")
_CURE = "Give one Newick tree, such as ((a,b),c); and put names with spaces or punctuation in single quotes"


@dataclass(frozen=True)
class NamedTree:
    tree: Tree
    names: list[str]  # one for each node, empty for an inner node that has none


def nested_text(tree: Tree, opening: Callable[[int], str], closing: Callable[[int], str]) -> str:
    """Each node as its opening, its children parted by commas, and its closing, however deep the tree."""
    parts = []
    pending: list[int | str] = [tree.root]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            parts.append(node)
        else:
            parts.append(opening(node))
            pending.append(closing(node))
            pending += [item for child in reversed(tree.children[node]) for item in (",", child)][1:]
    return "".join(parts)


def newick_text(tree: Tree, names: Sequence[str]) -> str:
    def closing(node: int) -> str:
        length = ";" if node == tree.root else f":{tree.lengths[node]:.8g}"
        return (")" if tree.children[node] else "") + _quoted(names[node]) + length

    return nested_text(tree, lambda node: "(" if tree.children[node] else "", closing)


def write_newick(path: Path, tree: Tree, names: Sequence[str]) -> None:
    path.write_text(newick_text(tree, names) + "\n", encoding="utf-8")


def read_newick(path: Path) -> NamedTree:
    """The one tree of a Newick or NEXUS file, with its leaves in the file's order.

    Comments, support values and nodes with one child are dropped. A length that is not given is 0.
    """
    nodes = list(_parse(path, read_text(path).strip()))
    number = {node: index for index, node in enumerate(nodes)}
    leaves = [index for index, node in enumerate(nodes) if node.is_leaf()]
    parents = [number.get(node.parent_node, -1) for node in nodes]
    lengths = [node.edge_length or 0.0 for node in nodes]
    tree, old = build_tree(parents, [x if 0 < x < math.inf else 0.0 for x in lengths], leaves)
    labels = [((node.taxon or node).label or "").strip() for node in nodes]
    names = [labels[node] for node in old]
    names[len(leaves) :] = _without_supports(names[len(leaves) :])
    if "" in names[: len(leaves)]:
        raise InputError(
            path, "a leaf has no name", "Name it, or remove the stray comma", f"leaf {names.index('') + 1}"
        )
    if repeated := [name for name, count in Counter(names).items() if name and count > 1]:
        raise InputError(path, f"two nodes are named {repeated[0]!r}", "Give each node a name of its own")
    return NamedTree(tree, names)


def sample_of(leaf: str, samples: Collection[str]) -> str:
    """The name that a leaf stands for. Strict Newick writes a space as an underscore."""
    if leaf in samples:
        return leaf
    return next((sample for sample in samples if sample.replace(" ", "_") == leaf), leaf)


def read_topology(path: Path, samples: Sequence[str]) -> NamedTree:
    """The file's tree on these samples, in their order. Its other leaves are pruned."""
    given, known = read_newick(path), dict.fromkeys(samples)
    leaf_of = {sample_of(name, known): leaf for leaf, name in enumerate(given.names[: given.tree.leaf_count])}
    if absent := [sample for sample in samples if sample not in leaf_of]:
        others = f", nor are {len(absent) - 1} more" if len(absent) > 1 else ""
        problem = f"the sample {absent[0]!r} is not a leaf of this tree{others}"
        raise InputError(
            path, problem, "Add every sample to the tree, or remove `topology` to have one inferred"
        )
    tree, old = build_tree(given.tree.parents, given.tree.lengths, [leaf_of[sample] for sample in samples])
    return NamedTree(tree, [*samples, *(given.names[node] for node in old[len(samples) :])])


def _quoted(name: str) -> str:
    return name if _SAFE_NAME.fullmatch(name) else "'" + name.replace("'", "''") + "'"


def _without_supports(labels: list[str]) -> list[str]:
    """Numbers on inner nodes are supports, unless they number every node, the root too, once."""
    if all(label.isdigit() for label in labels) and len(set(labels)) == len(labels):
        return labels
    return ["" if _SUPPORT.fullmatch(label) else label for label in labels]


def _parse(path: Path, text: str) -> Any:
    import dendropy

    if text[:6].upper() == "#NEXUS":
        options: dict[str, Any] = {"schema": "nexus"}
    else:
        # As plain labels, names that differ only in case stay apart.
        options = {"schema": "newick", "suppress_leaf_node_taxa": True}
        text = (text if "'" in text else text.replace('"', "'")) + ";"
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + MAX_DEPTH)
    try:
        trees = dendropy.TreeList.get(
            data=text, preserve_underscores=True, extract_comment_metadata=False, **options
        )
    except RecursionError:
        raise InputError(
            path, f"the tree is more than {MAX_DEPTH:,} levels deep", "Use fewer samples"
        ) from None
    except dendropy.utility.error.DataParseError as error:
        place = f"line {error.line_num}, column {error.col_num}" if error.line_num else ""
        raise InputError(path, f"this is not a well-formed tree ({error.message})", _CURE, place) from None
    finally:
        sys.setrecursionlimit(limit)
    if len(trees) != 1:
        raise InputError(path, f"the file holds {len(trees)} trees", _CURE)
    return trees[0]
