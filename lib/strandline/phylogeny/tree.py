"""A rooted tree in flat arrays."""

from dataclasses import dataclass
from functools import cached_property

from strandline.arrays import Floats, Ints


@dataclass(frozen=True)
class Tree:
    """Leaves come first, in the order of their sequences, and every node comes before its parent.

    So the root is last, with parent -1, and `range(len(tree))` visits children before parents.
    A node may have any number of children. `lengths[i]` is the branch above node i.
    """

    parents: Ints
    lengths: Floats

    def __len__(self) -> int:
        return len(self.parents)

    @property
    def root(self) -> int:
        return len(self) - 1

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in range(len(self))]
        for node, parent in enumerate(self.parents[:-1].tolist()):
            children[parent].append(node)
        return children

    @cached_property
    def leaf_count(self) -> int:
        return sum(not children for children in self.children)
