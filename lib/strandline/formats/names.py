"""Users' names where a file system or a format forbids some characters. Both forms are percent-escaped."""

import re
from urllib.parse import unquote

# Brackets and quotes are legal in paths, but wildcards and schedulers' scripts trip over them.
_UNFIT_FOR_FOLDER = re.compile(r"[^\w .+-]|^[ .-]|[ .]$")
_UNFIT_FOR_TOKEN = re.compile(r"[\s%]|^#")


def _escape(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode())


def folder(name: str) -> str:
    """One path component, which cannot climb out of its parent or mean anything to a shell."""
    return _UNFIT_FOR_FOLDER.sub(_escape, name)


def token(name: str) -> str:
    """One field of a format that splits on white space."""
    return _UNFIT_FOR_TOKEN.sub(_escape, name)


def untoken(escaped: str) -> str:
    """The name that `token` or `folder` was given."""
    return unquote(escaped)
