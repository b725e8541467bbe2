"""`strandline init`: a first config and sample sheet for a folder of files."""

import json
import os
from pathlib import Path

from strandline.errors import InputError
from strandline.formats.tables import write_table
from strandline.workflow.discovery import Findings, survey
from strandline.workflow.file_names import stem

CONFIG, SHEET = Path("config.yaml"), Path("samples.tsv")

_MEANINGS = {
    "reads2": "paired reads",
    "reads1": "single or interleaved reads",
    "long_reads": "long reads",
    "contigs": "draft contigs",
    "genome": "a finished genome",
}
_OPTIONS = """\
    # outgroup: NAME   # the sample that roots the tree; without one, the midpoint
    # circular: true   # true, false or auto (the default)

# overlap:
#   screen: host.fasta     # drop reads of a host or vector
#   bait: relative.fasta   # fish the target out of a genome skim
"""


def write_starter_files(folder: Path) -> list[str]:
    """What was guessed, a line each."""
    if not folder.is_dir():
        raise InputError(folder, "no such folder", "Name the folder that holds your reads or genomes")
    for path in (CONFIG, SHEET):
        if os.path.lexists(path):
            raise InputError(
                path, "already exists, so nothing was written", "Move it, or work in another folder"
            )
    findings = survey(folder)
    if not findings.lanes and not findings.collections:
        raise InputError(folder, "no reads or genomes were found", "Name a folder of FASTQ or FASTA files")
    if findings.lanes:
        _write_sheet(findings)
    CONFIG.write_text(_config_text(folder.resolve().name or "dataset", findings), encoding="utf-8")
    written = f"{CONFIG} and {SHEET}" if findings.lanes else CONFIG
    return [
        *_guesses(findings),
        "",
        f"Wrote {written}. Check them, then:",
        f"  strandline run --configfile {CONFIG}",
    ]


def _write_sheet(findings: Findings) -> None:
    columns = ["reads1", "reads2", "long_reads", "contigs", "genome"]
    used = [column for column in columns if any(column in lane.files for lane in findings.lanes)]
    rows = ([lane.sample, *(str(lane.files.get(column, "")) for column in used)] for lane in findings.lanes)
    write_table(SHEET, ["sample", *used], sorted(rows))


def _config_text(name: str, findings: Findings) -> str:
    datasets = {name: ("samples", SHEET)} if findings.lanes else {}
    for path in findings.collections:
        title = next(title for title in (stem(path), path.name, str(path)) if title not in datasets)
        datasets[title] = ("sequences", path)
    lines = ["# Paths are relative to this file. Read type, depth and genome size are detected.", "datasets:"]
    for title, (kind, path) in reversed(datasets.items()):
        lines += [f"  {_quoted(title)}:", f"    {kind}: {_quoted(str(path))}"]
    return "\n".join([*lines, _OPTIONS])


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)  # a JSON string is a YAML string


def _guesses(findings: Findings) -> list[str]:
    kinds: dict[str, list[str]] = {}
    for lane in findings.lanes:
        kinds.setdefault(lane.sample, []).append(
            next(_MEANINGS[key] for key in _MEANINGS if key in lane.files)
        )
    lines = []
    for name, found in sorted(kinds.items()):
        counted = (
            kind + (f" ({found.count(kind)} lanes)" if found.count(kind) > 1 else "") for kind in found
        )
        lines.append(f"{name}: {' and '.join(dict.fromkeys(counted))}")
    lines += [
        f"{path}: a dataset of its own, in which each record is a sample" for path in findings.collections
    ]
    return lines + [f"{path}: left out ({reason})" for path, reason in findings.skipped.items()]
