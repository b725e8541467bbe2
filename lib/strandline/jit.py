"""The one place that sets Numba's options, and the thread pool that runs kernels side by side."""

import hashlib
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

from strandline.sources import with_imports

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

# NumPy's error model drops the zero-division checks that stop loops from vectorising.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    others = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(Path(function.__code__.co_filename)))
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = others


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. Having no Python wrapper, it compiles faster."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """`work` on each item, with the results in the items' order."""
    if threads <= 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


@cache
def _cache_folder(source: Path) -> Path:
    """Numba misses a change to a callee in another file, so the folder's name covers every import."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in with_imports(source):
        digest.update(path.read_bytes())
    return _cache_root() / f"{source.stem}-{digest.hexdigest()[:16]}"


@cache
def _cache_root() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("STRANDLINE_CACHE") or user_cache / "strandline")
