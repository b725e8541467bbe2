"""Memory and runtime that follow a job's input, and double with each retry."""

from collections.abc import Callable
from typing import Any


def scaled(
    base: float, per_mb: float = 0, most: float = float("inf"), size: Callable[[Any], float] | None = None
) -> Callable[..., int]:
    """`base`, plus `per_mb` for each MB of input, up to `most` on the first attempt.

    A job that is submitted together with the maker of its input needs another `size`, from its wildcards.
    """

    def amount(megabytes: float, attempt: int) -> int:
        return round(min(base + per_mb * megabytes, most)) * 2 ** (attempt - 1)

    if size:
        return lambda wildcards, attempt: amount(size(wildcards), attempt)
    return lambda wildcards, input, attempt: amount(input.size_mb, attempt)
