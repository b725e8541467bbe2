"""From the config that Snakemake hands over to a checked `Project`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from strandline.errors import InputError
from strandline.formats.names import folder
from strandline.workflow.dataset import LAST_STAGE, Dataset, Project, Sample
from strandline.workflow.home import HOME
from strandline.workflow.schema import STAGES, Schema, check, overlaid, schema, with_defaults
from strandline.workflow.sheet import locate, read_metadata, read_sheet

Keys = tuple[Any, ...]


@dataclass(frozen=True)
class _ConfigFiles:
    """The config files as written, which know what merging forgets: who said what, and how it was spelt."""

    documents: Mapping[Path, yaml.Node | None]

    def find(self, keys: Keys) -> tuple[Path, yaml.Node, yaml.Node] | None:
        """The last file that sets these keys, with the key's and the value's nodes."""
        for path, node in reversed(list(self.documents.items())):
            pair = (node, node)
            for key in keys:
                pairs = pair[1].value if isinstance(pair[1], yaml.MappingNode) else []
                pair = next((pair for pair in pairs if _loads_as(pair[0], key)), (None, None))
            if pair[0] and pair[1]:
                return path, pair[0], pair[1]
        return None

    def source(self, keys: Keys = ()) -> str:
        found = self.find(keys) if keys else None
        return str(found[0]) if found else ", ".join(map(str, self.documents)) or "the config"


def load_project(config: Mapping[str, Any], config_files: Sequence[Path | str] = ()) -> Project:
    paths = [Path(path) for path in config_files]
    if "datasets" not in config:
        config = overlaid(yaml.safe_load((HOME / "config" / "config.yaml").read_bytes()), config)
    written = _ConfigFiles({path: parse_config_file(path) for path in paths})
    top = with_defaults(_checked(config, schema("config"), (), written), schema("config"))
    results = Path(top["results"]).expanduser()
    datasets = [_dataset(key, top, results, written) for key in top["datasets"]]
    return Project(results, {folder(dataset.name): dataset for dataset in datasets})


def parse_config_file(path: Path) -> yaml.Node | None:
    try:
        document = yaml.compose(path.read_text(encoding="utf-8"), yaml.SafeLoader)
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})", "Check its path") from error
    except (UnicodeError, yaml.reader.ReaderError) as error:
        raise InputError(path, "this is not UTF-8 text", "Save it as UTF-8") from error
    except yaml.MarkedYAMLError as error:
        place = f"line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cure = "Indent with spaces, and put values that hold `:` or `#` in quotes"
        raise InputError(path, f"this is not YAML ({error.problem})", cure, place) from error
    _refuse_repeated_keys(path, document)
    return document


def _refuse_repeated_keys(path: Path, node: yaml.Node | None) -> None:
    """YAML readers keep the last of two equal keys, and lose the other in silence."""
    seen = set()
    for key, value in node.value if isinstance(node, yaml.MappingNode) else []:
        if str(key.value) in seen:
            place = f"line {key.start_mark.line + 1}"
            raise InputError(path, f"duplicate key {key.value!r}", "Rename it, or merge the two", place)
        seen.add(str(key.value))
        _refuse_repeated_keys(path, value)


def _loads_as(node: yaml.Node, key: Any) -> bool:
    return node.value == key or (not isinstance(key, str) and yaml.safe_load(yaml.serialize(node)) == key)


def _checked(block: Any, against: Schema, keys: Keys, written: _ConfigFiles) -> dict[str, Any]:
    block = _as_written(block, against, keys, written)
    check(block, against, written.source(keys), map(str, keys))
    return block


def _as_written(value: Any, rule: Schema, keys: Keys, written: _ConfigFiles) -> Any:
    """Drops keys that were left empty, and gives back names such as 007 that YAML took for numbers."""
    if isinstance(value, Mapping) and "properties" in rule:
        rules = rule["properties"]
        return {
            key: _as_written(inner, rules.get(key, {}), (*keys, key), written)
            for key, inner in value.items()
            if inner is not None or "default" in rules.get(key, {"default": None})
        }
    if rule.get("format") not in ("name", "path") or value is None or isinstance(value, str | Mapping):
        return value
    node = found[2] if (found := written.find(keys)) else None
    if isinstance(value, list):
        return [str(item.value) for item in node.value] if node else list(map(str, value))
    return node.value if node else str(value)


def _dataset(key: Any, top: Mapping[str, Any], results: Path, written: _ConfigFiles) -> Dataset:
    keys = ("datasets", key)
    name = found[1].value if (found := written.find(keys)) else str(key)
    given = _checked(top["datasets"][key] or {}, schema("dataset"), keys, written)
    block = with_defaults(given, schema("dataset"))
    kinds = [kind for kind in LAST_STAGE if kind in block]
    if len(kinds) != 1 or not name:
        cure = f"Give it a name and exactly one of {', '.join(LAST_STAGE)}"
        raise InputError(
            written.source(keys), f"the dataset names {len(kinds)} inputs", cure, f"datasets.{name}"
        )
    files = {
        key: _file(block[key], (*keys, key), written) for key in _path_keys(schema("dataset")) if key in block
    }
    settings = {"simulate": block["simulate"]} if "simulate" in block else {}
    for stage in STAGES:
        own = given.get(stage, {})
        settings[stage] = with_defaults(overlaid(top.get(stage, {}), own), schema(stage))
        for key in _path_keys(schema(stage)):
            if path := settings[stage].pop(key, None):
                files[f"{stage}.{key}"] = _file(
                    path, (*keys, stage, key) if key in own else (stage, key), written
                )
    outgroup = block.get("outgroup", [])
    dataset = Dataset(
        name=name,
        named_in=written.source(keys),
        kind=kinds[0],
        source=files.get(kinds[0]),
        seed=top["seed"],
        circular=block["circular"],
        outgroup=(outgroup,) if isinstance(outgroup, str) else tuple(outgroup),
        settings=settings,
        files=files,
    )
    return _with_metadata(_with_samples(dataset, results))


def _path_keys(rule: Schema) -> list[str]:
    return [key for key, inner in rule["properties"].items() if inner.get("format") == "path"]


def _file(path: str, keys: Keys, written: _ConfigFiles) -> Path:
    naming = written.find(keys)
    beside = [naming[0]] if naming else reversed(list(written.documents))  # YAML anchors hide who names it
    if found := locate(path, [file.parent for file in beside]):
        return found
    cure = "Give its path from this file's folder or from the working folder"
    raise InputError(written.source(keys), f"no such file: {path}", cure, ".".join(map(str, keys)))


def _with_samples(dataset: Dataset, results: Path) -> Dataset:
    if dataset.kind == "samples":
        samples, metadata = read_sheet(dataset.files["samples"])
        return replace(dataset, samples=samples, metadata=metadata)
    if dataset.kind == "simulate":
        count, reads = dataset.settings["simulate"]["genomes"], results / folder(dataset.name) / "simulated"
        names = [f"genome_{number:0{len(str(count))}}" for number in range(1, count + 1)]
        samples = tuple(
            Sample(name, (reads / name / "R1.fastq.gz",), (reads / name / "R2.fastq.gz",)) for name in names
        )
        return replace(dataset, samples=samples, outgroup=dataset.outgroup or (names[-1],))
    return dataset


def _with_metadata(dataset: Dataset) -> Dataset:
    if "metadata" not in dataset.files:
        return dataset
    return replace(dataset, metadata=overlaid(dataset.metadata, read_metadata(dataset.files["metadata"])))
