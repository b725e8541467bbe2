"""Which of the package's source files a file depends on, found without importing them."""

import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# Every job does this at start-up, where parsing each file would be too slow.
_IMPORT = re.compile(r"^\s*from strandline((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _direct_imports(source: Path) -> frozenset[Path]:
    candidates = set()
    for dotted, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        module = PACKAGE.joinpath(*dotted.split("."))
        candidates.add(module.with_suffix(".py"))
        if module.is_dir():
            candidates.update(module / f"{name}.py" for name in re.findall(r"\w+", names))
    return frozenset(path for path in candidates if path.is_file())


def with_imports(source: Path) -> list[Path]:
    """The file, then all that it imports from this package, directly or not, in a fixed order."""
    found, waiting = {source}, [source]
    while waiting:
        new = _direct_imports(waiting.pop()) - found
        found |= new
        waiting += new
    return [source, *sorted(found - {source})]
