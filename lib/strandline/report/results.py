"""One dataset's results, read as they are asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from strandline.formats.names import folder
from strandline.formats.sequences import read_fasta
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table

Stats = dict[str, Any]


@dataclass(frozen=True)
class Results:
    """`stages` says which stages each sample of the sheet passed, so that older files are never shown."""

    folder: Path
    stages: Mapping[str, Sequence[str]]
    metadata: Mapping[str, Mapping[str, str]]

    @cached_property
    def provenance(self) -> dict[str, Any]:
        return read_json(self.folder / "provenance.json")

    @property
    def name(self) -> str:
        return self.provenance["dataset"]

    @property
    def kind(self) -> str:
        return self.provenance["kind"]

    def path(self, stage: str, file: str, sample: str = "") -> Path:
        return self.folder / stage / folder(sample) / file

    def table(self, stage: str, file: str, sample: str = "") -> list[dict[str, str]]:
        return read_table(self.path(stage, file, sample))

    def stats(self, stage: str, sample: str = "") -> Stats:
        return read_json(self.path(stage, "stats.json", sample))

    @cached_property
    def sample_stats(self) -> dict[str, dict[str, Stats]]:
        """By sample and stage, for the stages that succeeded."""
        every = {name: {stage: self.stats(stage, name) for stage in own} for name, own in self.stages.items()}
        return {
            name: {stage: stats for stage, stats in own.items() if stats["status"] == "ok"}
            for name, own in every.items()
        }

    @cached_property
    def aligned_rows(self) -> dict[str, str]:
        return {record.name: record.sequence for record in read_fasta(self.path("align", "alignment.fasta"))}
