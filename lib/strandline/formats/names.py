"""Users' names where a file system or a format forbids some characters, which are then spelt in hex."""

import re
from urllib.parse import unquote

# Brackets and quotes are legal in paths, but wildcards and schedulers' scripts trip over them.
_UNFIT_FOR_FOLDER = re.compile(r"[^\w .+-]|^[ .-]|[ .]$")
_UNFIT_FOR_TOKEN = re.compile(r"[\s%]|^#")


def folder(name: str) -> str:
    """One path component, which cannot climb out of its parent or mean anything to a shell."""
    return _escaped(name, _UNFIT_FOR_FOLDER, "@")  # Slurm would expand a `%` in its log's path


def token(name: str) -> str:
    """One field of a format that splits on white space."""
    return _escaped(name, _UNFIT_FOR_TOKEN, "%")


def untoken(escaped: str) -> str:
    return unquote(escaped)


def _escaped(name: str, unfit: re.Pattern[str], mark: str) -> str:
    return unfit.sub(lambda found: "".join(f"{mark}{byte:02X}" for byte in found[0].encode()), name)
