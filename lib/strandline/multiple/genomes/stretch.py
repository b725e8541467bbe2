"""Input records, and views of them on either strand and from any origin."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from strandline.strings.encoding import other_strand


@dataclass(frozen=True, eq=False)
class Molecule:
    """One record. A `circular` one may be read from any origin; `closed` is what its header says."""

    sample: str
    name: str
    text: str
    circular: bool = False
    closed: bool | None = None

    def __len__(self) -> int:
        return len(self.text)

    def whole(self) -> "Stretch":
        return Stretch(self, 0, len(self))


class Boundary(NamedTuple):
    """A place between two bases, passed in one direction."""

    molecule: Molecule
    position: int
    reverse: bool

    @property
    def is_tip(self) -> bool:
        return not self.molecule.circular and self.position in (0, len(self.molecule))


class Stretch(NamedTuple):
    """`length` bases from `start` on the given strand, perhaps past the end and on from the beginning.

    If `reverse`, the stretch reads as their reverse complement, and its offsets count from the far end.
    """

    molecule: Molecule
    start: int
    length: int
    reverse: bool = False

    @property
    def text(self) -> str:
        letters, end = self.molecule.text, self.start + self.length
        text = letters[self.start : end] + letters[: max(0, end - len(letters))]
        return other_strand(text) if self.reverse else text

    @property
    def is_whole(self) -> bool:
        return self.length == len(self.molecule)

    @property
    def head(self) -> Boundary:
        return self._boundary(self.length if self.reverse else 0)

    @property
    def tail(self) -> Boundary:
        return self._boundary(0 if self.reverse else self.length)

    def part(self, start: int, end: int) -> "Stretch":
        """On a whole molecule, `end` may go round past the length."""
        skipped = self.length - end if self.reverse else start
        return Stretch(self.molecule, (self.start + skipped) % len(self.molecule), end - start, self.reverse)

    def flipped(self) -> "Stretch":
        return self._replace(reverse=not self.reverse)

    def rolled(self, offset: int) -> "Stretch":
        """A whole molecule, read from this offset round to it again."""
        return self.part(offset, offset + self.length)

    def offset_of(self, position: int) -> int:
        """Where the molecule's base lies in this stretch: at `length` or beyond if it is outside."""
        offset = position - self.start
        return (self.length - 1 - offset if self.reverse else offset) % len(self.molecule)

    def unwrapped(self) -> list["Stretch"]:
        """One stretch, or two if this one passes the molecule's end."""
        inside = len(self.molecule) - self.start
        if self.length <= inside:
            return [self]
        cut = self.length - inside if self.reverse else inside
        return [self.part(0, cut), self.part(cut, self.length)]

    def _boundary(self, offset: int) -> Boundary:
        position, size = self.start + offset, len(self.molecule)
        wraps = self.molecule.circular or position > size
        return Boundary(self.molecule, position % size if wraps else position, self.reverse)


Genome: TypeAlias = list[Stretch]
# Stretches that are to be aligned with each other, in order, by the number of their genome.
Segment: TypeAlias = dict[int, list[Stretch]]


def bases_in(stretches: Iterable[Stretch]) -> int:
    return sum(stretch.length for stretch in stretches)


def text_of(stretches: Iterable[Stretch]) -> str:
    return "".join(stretch.text for stretch in stretches)


def mostly_reversed(stretches: Iterable[Stretch]) -> bool:
    return sum(stretch.length if stretch.reverse else -stretch.length for stretch in stretches) > 0


def turned_over(stretches: list[Stretch]) -> list[Stretch]:
    return [stretch.flipped() for stretch in reversed(stretches)]


def coalesced(stretches: Iterable[Stretch]) -> list[Stretch]:
    """The same bases, with each stretch that continues the one before joined to it."""
    joined: list[Stretch] = []
    for stretch in stretches:
        if joined and joined[-1].tail == stretch.head:
            start = stretch.start if stretch.reverse else joined[-1].start
            joined[-1] = stretch._replace(start=start, length=joined[-1].length + stretch.length)
        else:
            joined.append(stretch)
    return joined
