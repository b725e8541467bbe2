"""Walks a results folder, and hands each stage's folder to its checkers."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from strandline.errors import InputError
from strandline.formats.stats import FORMAT, read_json

_ON_GENOMES: dict[str, tuple[str, ...]] = {"align": ("alignment",), "tree": ("tree_files", "tree_cost")}
_ON_READS = {"superstring": ("contigs",), "map": ("scaffolds",), **_ON_GENOMES}
_CHECKERS: dict[str, dict[str, tuple[str, ...]]] = {
    "samples": _ON_READS,
    "simulate": _ON_READS,
    "sequences": _ON_GENOMES,
    "fragments": {"superstring": ("fragments",)},
    "hybridization": {"map": ("hybridization",)},
    "digests": {"map": ("digests",)},
    "gene_orders": {"align": ("gene_orders",)},
}
_MOST_FAULTS = 20


@dataclass(frozen=True)
class Verdict:
    folder: Path
    faults: list[str]
    note: str = "holds"

    def __str__(self) -> str:
        more = [f"and {len(self.faults) - _MOST_FAULTS:,} more"] * (len(self.faults) > _MOST_FAULTS)
        lines = [
            f"{self.folder}: {'WRONG' if self.faults else self.note}",
            *self.faults[:_MOST_FAULTS],
            *more,
        ]
        return "\n  ".join(lines)


def verify_results(results: Path) -> Iterator[Verdict]:
    datasets = [each.parent for pattern in ("", "*/") for each in results.glob(f"{pattern}provenance.json")]
    if not datasets:
        raise InputError(results, "there is no dataset's provenance.json here", "Name a run's results folder")
    for dataset in sorted(datasets):
        try:
            checkers = _CHECKERS[read_json(dataset / "provenance.json")["kind"]]
        except (ValueError, KeyError, TypeError):
            yield Verdict(dataset, ["provenance.json does not say which kind of dataset this is"])
            continue
        for stage, names in checkers.items():
            yield from (_verify(folder, names) for folder in _stage_folders(dataset / stage))


def _stage_folders(stage: Path) -> list[Path]:
    if stage.name in _ON_GENOMES:
        return [stage] if stage.is_dir() else []
    return sorted(stage.glob("*/"))


def _verify(folder: Path, checkers: tuple[str, ...]) -> Verdict:
    faults: list[str] = []
    try:
        stats = read_json(folder / "stats.json")
        if stats["format"] > FORMAT:
            return Verdict(folder, ["stats.json is from a later release; upgrade strandline"])
        if stats["status"] == "failed":
            return Verdict(folder, [], f"failed, and claims nothing ({stats['reason']})")
        for name in checkers:
            faults.extend(importlib.import_module(f"strandline.verify.{name}").check(folder))
    except FileNotFoundError as error:
        faults.append(f"{Path(error.filename).name} is missing")
    except Exception as error:  # a file that was damaged can break its reader in any way
        faults.append(f"a file is malformed ({type(error).__name__}: {error})")
    return Verdict(folder, faults)
