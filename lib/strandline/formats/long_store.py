"""`long_reads.npz`: a sample's cleaned long reads with their string graph. Empty if it has none."""

import json
from pathlib import Path
from typing import Any

from strandline.formats.bundle import read_arrays, write_arrays
from strandline.overlap.noisy.forks import Forks
from strandline.overlap.noisy.long_reads import LongReads
from strandline.overlap.noisy.profile import Profile
from strandline.overlap.noisy.result import LongOverlaps
from strandline.overlap.noisy.string_graph import Arcs, StringGraph
from strandline.strings.packed import Packed

_READ_COLUMNS = ("codes", "offsets", "qualities", "weights")


def write_long_overlaps(path: Path, found: LongOverlaps) -> None:
    tables = {
        "reads": _columns(found.reads),
        "spare": _columns(found.spare),
        "arcs": found.graph.arcs._asdict(),
        "forks": found.graph.forks._asdict(),
    }
    write_arrays(
        path,
        **{
            f"{table}_{name}": column for table, columns in tables.items() for name, column in columns.items()
        },
        holders=found.graph.holders,
        is_blunt=found.graph.is_blunt,
        profile=json.dumps(found.profile),
        thinning=found.thinning,
    )


def read_long_overlaps(path: Path) -> LongOverlaps:
    arrays = read_arrays(path)

    def table(name: str, columns: tuple[str, ...]) -> list[Any]:
        return [arrays[f"{name}_{column}"] for column in columns]

    def reads(name: str) -> LongReads:
        codes, offsets, qualities, weights = table(name, _READ_COLUMNS)
        return LongReads(Packed(codes, offsets), qualities, weights)

    arcs, forks = Arcs(*table("arcs", Arcs._fields)), Forks(*table("forks", Forks._fields))
    graph = StringGraph(arrays["holders"], arcs, forks, arrays["is_blunt"])
    profile = Profile(*json.loads(str(arrays["profile"])))
    return LongOverlaps(reads("reads"), reads("spare"), graph, profile, float(arrays["thinning"]))


def _columns(reads: LongReads) -> dict[str, Any]:
    columns = reads.sequences.codes, reads.sequences.offsets, reads.qualities, reads.weights
    return dict(zip(_READ_COLUMNS, columns))
