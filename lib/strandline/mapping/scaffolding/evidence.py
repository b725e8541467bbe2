"""What a sample brings to the map besides its contigs."""

from collections.abc import Sequence
from dataclasses import dataclass

from strandline.arrays import Flags
from strandline.mapping.matrix import BinaryMatrix
from strandline.overlap.reads import Reads
from strandline.strings.packed import Packed


@dataclass(frozen=True)
class Relative:
    """Another sample's genome or contigs. `distance` is in differences a base."""

    name: str
    distance: float
    sequences: Packed
    circular: Flags


@dataclass(frozen=True)
class Library:
    """The user's own table: named clones by probes, and the sequence of each probe."""

    clones: Sequence[str]
    probes: Packed
    hits: BinaryMatrix


@dataclass(frozen=True)
class Evidence:
    """Relatives come nearest first. `whole_graph` says that the overlaps are those of the sample's reads."""

    reads: Reads | None = None
    relatives: Sequence[Relative] = ()
    library: Library | None = None
    whole_graph: bool = False
    may_close: bool = True
