"""Names for nodes."""

from collections.abc import Sequence
from itertools import count

from strandline.phylogeny.topology import preorder
from strandline.phylogeny.tree import Tree


def name_ancestors(tree: Tree, names: Sequence[str]) -> list[str]:
    """Names for all nodes. Those that have none are numbered from the root down, past any name in use."""
    taken = set(names)
    free = (name for number in count(1) if (name := f"node_{number}") not in taken)
    named = [*names, *[""] * (len(tree) - len(names))]
    for node in preorder(tree):
        named[node] = named[node] or next(free)
    return named
