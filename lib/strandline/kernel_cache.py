"""Where compiled kernels are kept. Asking costs no import of Numba."""

import contextlib
import hashlib
import os
import platform
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from strandline.sources import with_imports


@cache
def cache_folder(source: Path) -> Path:
    """Numba misses a change to a callee in another file, so the folder's name covers every import."""
    digest = hashlib.sha256(_toolchain().encode() + os.fsencode(source))
    for path in with_imports(source):
        digest.update(path.read_bytes())
    return cache_root() / f"{source.stem}-{digest.hexdigest()[:16]}"


@cache
def _toolchain() -> str:
    numba = find_spec("numba")
    site = Path(numba.origin).parents[1] if numba and numba.origin else Path()
    releases = sorted(path.name for path in site.glob("numba-*"))
    return f"{sys.version} {platform.machine()} {releases}"


@cache
def cache_root() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    root = Path(os.environ.get("STRANDLINE_CACHE") or user_cache / "strandline").absolute()
    with contextlib.suppress(OSError):  # home folders are often read-only on cluster nodes
        root.mkdir(parents=True, exist_ok=True)
    return root if os.access(root, os.W_OK) else Path(".snakemake", "kernels").absolute()
