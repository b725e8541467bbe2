"""A hash of the code that a script runs. Snakemake sees it as a param, and so reruns the right rules."""

import ast
import hashlib
from functools import cache
from pathlib import Path

from strandline.sources import PACKAGE, with_imports
from strandline.workflow.memo import remembered_digest


def fingerprint(script: Path) -> str:
    """Covers the script and all that it imports, but not their comments, docstrings or layout."""
    digests = "".join(_code_digest(source) for source in with_imports(script))
    return hashlib.sha256(digests.encode()).hexdigest()[:16]


def template_fingerprint() -> str:
    templates = sorted((PACKAGE / "report" / "templates").iterdir())
    return hashlib.sha256(b"".join(path.read_bytes() for path in templates)).hexdigest()[:16]


@cache
def _code_digest(source: Path) -> str:
    text = source.read_bytes()
    return remembered_digest(text, lambda: hashlib.sha256(_bare_code(text).encode()).hexdigest())


def _bare_code(text: bytes) -> str:
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return ast.unparse(tree)
