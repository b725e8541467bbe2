"""The one place that sets Numba's options, and the thread pool that runs kernels side by side."""

import contextlib
import fcntl
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from strandline.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

# NumPy's error model drops the zero-division checks that stop loops from vectorising.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_ALLOCATING: set[Callable[..., Any]] = set()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    compiled = _compiled(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache = _SharedCache(function)
    return compiled


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. Having no Python wrapper, it compiles faster."""
    return _compiled(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """An `inner` function for the hottest loops."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def allocates(function: Function) -> Function:
    """Mark, below `kernel` or `inner`, a function that makes an array or is handed a new one by a callee.

    Only these count references. Counting is atomic: it slows hot loops, and threads fight over it.
    """
    _ALLOCATING.add(function)
    return function


def _compiled(function: Function, **options: bool) -> Any:
    return numba.njit(_nrt=function in _ALLOCATING, **_OPTIONS, **options)(function)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """`work` on each item, with the results in the items' order."""
    if threads <= 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


def tasks(count: int, size: int = 1 << 14) -> list[tuple[int, int]]:
    """The ranges into which so many items are cut, whatever the number of threads."""
    return [(first, min(first + size, count)) for first in range(0, count, size)]


class _SharedCache(FunctionCache):
    """Numba's cache, in our folder. Of jobs that miss the same kernel, one compiles and the others wait."""

    def __init__(self, function: Callable[..., Any]) -> None:
        others = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(cache_folder(Path(function.__code__.co_filename)))
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = others
        self._lock_path = Path(self.cache_path, f"{function.__name__}.lock")
        self._lock: IO[str] | None = None

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first load its whole compiler, which a cached kernel does not need.
        rtsys.initialize(context)
        if cached := self._load_overload(signature, context):
            return cached
        with contextlib.suppress(OSError):  # some file systems cannot lock
            self._lock = self._lock or self._lock_path.open("w")
            fcntl.flock(self._lock, fcntl.LOCK_EX)
        if cached := self._load_overload(signature, context):
            self._unlock()
        return cached

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):  # a failed save only costs time
            super().save_overload(signature, compiled)
        self._unlock()

    def _unlock(self) -> None:
        if self._lock:
            self._lock.close()
        self._lock = None
