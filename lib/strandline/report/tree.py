"""The section on the tree, and what its script needs to colour leaves and list a branch's changes."""

from collections import defaultdict
from typing import Any

from strandline.report.content import Figure, Section, counted
from strandline.report.figures.tree import Branch, tree_figure
from strandline.report.results import Results

_CHANGES_IN_PAGE = 40_000
_MOST_CHANGES_A_BRANCH = 500
_LONGEST_ALLELE = 20
_ROOTING = {"outgroup": "on the outgroup", "midpoint": "at its midpoint", "given": "as it was given"}


def read_branches(results: Results) -> list[Branch]:
    rows = results.table("tree", "branches.tsv")
    parents = {row["parent"] for row in rows}
    return [
        Branch(row["node"], row["parent"], float(row["length"]), row["support"], row["node"] not in parents)
        for row in rows
    ]


def tree_section(results: Results, branches: list[Branch]) -> Section:
    stats = results.stats("tree")
    changes = ", ".join(
        counted(stats[f"{kind}s"], kind) for kind in ("substitution", "insertion", "deletion")
    )
    words = (
        f"The tree is rooted {_ROOTING[stats['rooting']]}. Its branches hold {changes};"
        f" {counted(stats['recurrent_sites'], 'site')} changed more than once."
    )
    caption = "Numbers are branch supports out of 100. A dashed branch, if any, is drawn shorter than it is."
    figure = Figure("tree", caption, tree_figure(branches), "tree")
    return Section("Tree", [words, *stats["warnings"], figure], "tree")


def tree_data(results: Results, branches: list[Branch]) -> list[dict[str, Any]]:
    changes = defaultdict(list)
    for row in results.table("tree", "mutations.tsv"):
        changes[row["node"]].append(row)
    most = min(_MOST_CHANGES_A_BRANCH, max(20, _CHANGES_IN_PAGE // max(len(branches), 1)))
    return [
        {
            "node": branch.node,
            "parent": branch.parent,
            "facts": list(results.metadata.get(branch.node, {}).items()) if branch.is_leaf else [],
            "count": len(changes[branch.node]),
            "changes": [_change(row) for row in changes[branch.node][:most]],
        }
        for branch in branches
    ]


def _change(row: dict[str, str]) -> list[str]:
    before, after = (
        allele if len(allele) <= _LONGEST_ALLELE else f"{allele[:_LONGEST_ALLELE]}… ({len(allele):,})"
        for allele in (row["from"], row["to"])
    )
    return [row["position"], row["type"], before, after, row["times"]]
