"""The one place that sets Numba's options, and the thread pool that runs kernels side by side."""

import contextlib
import fcntl
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from strandline.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

# NumPy's error model drops the zero-division checks that stop loops from vectorising.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache = _SharedCache(function)
    return compiled


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. Having no Python wrapper, it compiles faster."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """`work` on each item, with the results in the items' order."""
    if threads <= 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


class _SharedCache(FunctionCache):
    """Numba's cache, in our folder, quick to load and safe for jobs that start together."""

    def __init__(self, function: Callable[..., Any]) -> None:
        others = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(cache_folder(Path(function.__code__.co_filename)))
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = others

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first load its whole compiler, which a cached kernel does not need.
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Two unlocked writers can file different code under one name. A failed save only costs time.
        with contextlib.suppress(OSError), Path(self.cache_path, "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            super().save_overload(signature, compiled)
