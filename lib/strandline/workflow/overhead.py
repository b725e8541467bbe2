"""Settings that shorten the start and the exit of a short-lived process."""

import atexit
import gc
import os

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def cut_overhead() -> None:
    """Best called before the large imports."""
    # Imports make many objects and no garbage, and at exit the system takes back the memory anyway.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # Idle BLAS threads spin. Ours come from `in_threads`.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
