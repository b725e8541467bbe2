"""The bundle that gives each sample's map job its nearest relatives."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from strandline.formats.bundle import read_arrays, write_arrays
from strandline.formats.sequences import Record
from strandline.mapping.scaffolding.evidence import Relative
from strandline.strings.packed import Packed


def write_relatives(
    path: Path, chosen: Mapping[str, Sequence[tuple[str, float]]], records: Mapping[str, Sequence[Record]]
) -> None:
    """`chosen` gives each sample's relatives and their distances; `records` are those relatives'."""
    names = sorted(records)
    arrays: dict[str, Any] = {}
    for number, name in enumerate(names):
        packed = Packed.of_dna([record.sequence for record in records[name]])
        arrays[f"codes{number}"], arrays[f"offsets{number}"] = packed.codes, packed.offsets
        arrays[f"circular{number}"] = np.array([bool(record.circular) for record in records[name]])
    contents = json.dumps({"names": names, "chosen": chosen}, sort_keys=True)
    write_arrays(path, contents=np.frombuffer(contents.encode(), np.uint8), **arrays)


def read_relatives(path: Path, sample: str) -> list[Relative]:
    """Only this sample's relatives are read from the disk."""
    arrays = read_arrays(path)
    contents = json.loads(arrays["contents"].tobytes())
    relatives = []
    for name, distance in contents["chosen"].get(sample, []):
        number = contents["names"].index(name)
        sequences = Packed(arrays[f"codes{number}"], arrays[f"offsets{number}"])
        relatives.append(Relative(name, distance, sequences, arrays[f"circular{number}"]))
    return relatives
