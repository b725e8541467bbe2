"""Reversal distances between pairs of genomes, and the reversals that achieve them."""

from collections.abc import Iterable
from pathlib import Path

from strandline.formats.tables import write_table
from strandline.multiple.reversals import Comparison

_COLUMNS = ["first", "second", "circular", "blocks", "breakpoints", "distance", "cycle_bound", "scenario"]


def write_reversals(path: Path, pairs: Iterable[tuple[str, str, Comparison]]) -> None:
    """A row for each pair. `3..7` reverses the third to seventh block of the order as it then stands."""
    write_table(path, _COLUMNS, (_row(*pair) for pair in pairs))


def _row(first: str, second: str, pair: Comparison) -> list[object]:
    scenario = " ".join(f"{start + 1}..{end}" for start, end in pair.scenario)
    return [
        first,
        second,
        pair.circular,
        len(pair.source),
        pair.breakpoints,
        pair.distance,
        pair.cycle_bound,
        scenario,
    ]
