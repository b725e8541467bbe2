"""A hash of the code that a script runs. Snakemake sees it as a param, and so reruns the right rules."""

import ast
import contextlib
import hashlib
from functools import cache
from pathlib import Path

from strandline.kernel_cache import cache_root
from strandline.sources import with_imports


def fingerprint(script: Path) -> str:
    """Covers the script and all that it imports, but not their comments, docstrings or layout."""
    digests = "".join(_code_digest(source) for source in with_imports(script))
    return hashlib.sha256(digests.encode()).hexdigest()[:16]


@cache
def _code_digest(source: Path) -> str:
    """Parsing the whole library takes a second, so each file's digest is remembered by its bytes."""
    text = source.read_bytes()
    remembered = cache_root() / "syntax" / hashlib.sha256(text).hexdigest()
    with contextlib.suppress(OSError):
        if len(digest := remembered.read_text()) == 64:
            return digest
    digest = hashlib.sha256(_bare_code(text).encode()).hexdigest()
    with contextlib.suppress(OSError):
        remembered.parent.mkdir(parents=True, exist_ok=True)
        remembered.write_text(digest)
    return digest


def _bare_code(text: bytes) -> str:
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return ast.unparse(tree)
