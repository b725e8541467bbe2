"""What a PQ-tree says about the orders that it allows, read from a plain snapshot of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations


@dataclass(frozen=True)
class Shape:
    """Nodes below `width` are the columns, and node `width` is the root.

    `children` lists every other node after its parent. A `rigid` node's children can only be
    reversed; the others' go in any order. On a circle the root's children are themselves a circle,
    whose first is a column that stays in place, so that rotations do not count as new orders.
    """

    width: int
    circular: bool
    children: dict[int, list[int]]
    rigid: frozenset[int]

    def frontier(self) -> list[int]:
        """One valid order."""
        return self._leaves(self.children)

    def count_orders(self) -> int:
        """An order and its reverse are two."""
        return math.prod(
            2 if node in self.rigid else math.factorial(len(self._movable(node))) for node in self.children
        )

    def orders(self) -> Iterator[list[int]]:
        """Every valid order, made as it is asked for. The nodes turn like the wheels of an odometer."""
        wheels = {node: self._arrangements(node) for node in self.children}
        current = {node: next(wheel) for node, wheel in wheels.items()}
        while True:
            yield self._leaves(current)
            for node in reversed(self.children):
                if (turned := next(wheels[node], None)) is not None:
                    current[node] = turned
                    break
                wheels[node] = self._arrangements(node)
                current[node] = next(wheels[node])
            else:
                return

    def forced_adjacencies(self) -> list[tuple[int, int]]:
        """The pairs of columns that are neighbours in every valid order, sorted, the lower first."""
        pairs = set()
        for node, children in self.children.items():
            if node in self.rigid or len(self._movable(node)) <= 2:
                closing = children[:1] if self._is_circle(node) and len(children) > 2 else []
                pairs |= {(min(pair), max(pair)) for pair in pairwise(children + closing)}
        return sorted(pair for pair in pairs if pair[1] < self.width)

    def text(self, names: Sequence[str]) -> str:
        """Such as `(a [b c d])`: round brackets allow any order, square ones only reversal."""
        words = ["circle " if self.circular else ""]
        pending: list[int | str] = [self.width]
        while pending:
            node = pending.pop()
            if isinstance(node, str):
                words.append(node)
            elif node < self.width:
                words.append(_quoted(names[node]))
            else:
                opening, closing = "[]" if node in self.rigid else "()"
                spaced: list[int | str] = [item for child in self.children[node] for item in (" ", child)]
                pending += [closing, *spaced[:0:-1], opening]
        return "".join(words)

    def _is_circle(self, node: int) -> bool:
        return self.circular and node == self.width

    def _movable(self, node: int) -> list[int]:
        return self.children[node][1:] if self._is_circle(node) else self.children[node]

    def _arrangements(self, node: int) -> Iterator[list[int]]:
        fixed = self.children[node][:1] if self._is_circle(node) else []
        movable = self._movable(node)
        choices = (movable, movable[::-1]) if node in self.rigid else permutations(movable)
        return ([*fixed, *choice] for choice in choices)

    def _leaves(self, children: dict[int, list[int]]) -> list[int]:
        leaves, pending = [], [self.width]
        while pending:
            node = pending.pop()
            if node < self.width:
                leaves.append(node)
            else:
                pending += reversed(children[node])
        return leaves


def _quoted(name: str) -> str:
    if name and not any(letter.isspace() or letter in "()[]'" for letter in name):
        return name
    return "'" + name.replace("'", "''") + "'"
