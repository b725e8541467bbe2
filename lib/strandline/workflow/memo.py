"""Digests that are dear to compute, kept beside the compiled kernels."""

import contextlib
import hashlib
from collections.abc import Callable

from strandline.kernel_cache import cache_root

_DIGEST_LENGTH = 64


def remembered_digest(key: bytes, compute: Callable[[], str]) -> str:
    """`compute` gives a SHA-256 in hexadecimal. A note that is missing or cut short is made again."""
    note = cache_root() / "digests" / hashlib.sha256(key).hexdigest()
    with contextlib.suppress(OSError):
        if len(digest := note.read_text()) == _DIGEST_LENGTH:
            return digest
    digest = compute()
    with contextlib.suppress(OSError):
        note.parent.mkdir(parents=True, exist_ok=True)
        note.write_text(digest)
    return digest
