"""Arrays that one job hands to the next, as an `.npz` whose bytes depend on nothing else."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np


def write_arrays(path: Path, /, **arrays: Any) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, array in arrays.items():
            # A bare ZipInfo carries a fixed date.
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)


def read_arrays(path: Path) -> Mapping[str, Any]:
    """Each array is read when it is asked for."""
    return np.load(path, allow_pickle=False)
