"""What a config comes to: datasets of samples, with every default filled in and every file found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from strandline.formats.names import folder

# Each kind of dataset, by the key that names its input, and the last stage that it reaches.
LAST_STAGE = {
    "samples": "tree",
    "simulate": "tree",
    "sequences": "tree",
    "fragments": "superstring",
    "hybridization": "map",
    "digests": "map",
    "gene_orders": "align",
}
_FILE_FIELDS = ("reads1", "reads2", "single", "long_reads", "contigs", "genome")


@dataclass(frozen=True)
class Sample:
    """Each lane is one file of `single` reads, or a file of `reads1` with its mate in `reads2`."""

    name: str
    reads1: tuple[Path, ...] = ()
    reads2: tuple[Path, ...] = ()
    single: tuple[Path, ...] = ()
    long_reads: tuple[Path, ...] = ()
    contigs: tuple[Path, ...] = ()
    genome: tuple[Path, ...] = ()

    @property
    def has_reads(self) -> bool:
        return bool(self.reads1 or self.single or self.long_reads)

    @property
    def is_assembled(self) -> bool:
        return self.has_reads and not self.contigs

    @property
    def is_mapped(self) -> bool:
        return not self.genome

    @property
    def stages(self) -> list[str]:
        passes = {"overlap": self.has_reads, "superstring": self.is_assembled, "map": self.is_mapped}
        return [stage for stage in passes if passes[stage]]

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(file for column in _FILE_FIELDS for file in getattr(self, column))


@dataclass(frozen=True)
class Dataset:
    """`settings` has a block for each stage. The files that it named are in `files`, as `tree.topology`."""

    name: str
    named_in: str  # the config file, for messages
    kind: str
    source: Path | None
    seed: int
    circular: bool | str
    outgroup: tuple[str, ...]
    settings: Mapping[str, Mapping[str, Any]]
    files: Mapping[str, Path]
    samples: tuple[Sample, ...] = ()
    metadata: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @cached_property
    def sample_in(self) -> dict[str, Sample]:
        """Each sample under the name of its folder."""
        return {folder(sample.name): sample for sample in self.samples}

    @property
    def description(self) -> dict[str, Any]:
        """All that decides the results, apart from the code and the input files."""
        facts = {"dataset": self.name, "kind": self.kind, "seed": self.seed, "circular": self.circular}
        return {**facts, "outgroup": list(self.outgroup), "settings": self.settings}

    @property
    def inputs_by_role(self) -> dict[str, Path]:
        """Every file of the user's, under a key of the config or as `sample: column lane`."""
        roles = dict(self.files)
        for sample in self.samples if self.kind == "samples" else ():
            for column in _FILE_FIELDS:
                for lane, file in enumerate(getattr(sample, column), start=1):
                    roles[f"{sample.name}: {column} {lane}"] = file
        return roles

    def file(self, key: str) -> list[Path]:
        """The file that a key names, or none: the form that a rule's input takes."""
        return [self.files[key]] if key in self.files else []


@dataclass(frozen=True)
class Project:
    results: Path
    dataset_in: Mapping[str, Dataset]  # each dataset under the name of its folder
