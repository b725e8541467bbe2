"""Memory and runtime that follow a job's input, and double with each retry."""

from collections.abc import Callable
from typing import Any


def scaled(base: float, per_mb: float = 0, most: float = float("inf")) -> Callable[..., int]:
    """`base`, plus `per_mb` for each MB of input files, up to `most` on the first attempt."""

    def resource(wildcards: Any, input: Any, attempt: int) -> int:
        return round(min(base + per_mb * input.size_mb, most)) * 2 ** (attempt - 1)

    return resource
