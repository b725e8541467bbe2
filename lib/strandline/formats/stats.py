"""`stats.json`, the summary that every stage leaves in its folder."""

import json
from pathlib import Path
from typing import Any

from strandline.errors import TooLittleData

FORMAT = 1


def write_json(path: Path, content: Any) -> None:
    # NumPy's scalars and arrays all have tolist.
    text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False, default=lambda x: x.tolist())
    path.write_text(text + "\n", encoding="utf-8")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def write_stats(path: Path, **figures: Any) -> None:
    write_json(path, {"format": FORMAT, "status": "ok", "reason": "", **figures})


def require_ok(path: Path) -> dict[str, Any]:
    """An earlier stage's statistics. If that stage failed, this one fails for the same reason."""
    stats = read_json(path)
    if stats["status"] != "ok":
        raise TooLittleData(stats["reason"])
    return stats
