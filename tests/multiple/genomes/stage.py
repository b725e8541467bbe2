"""Runs the align stage's script in this process."""

import runpy

import yaml

from strandline.workflow.job import Job
from strandline.formats.sequences import Record, write_fasta
from tests.workflow.runner import REPOSITORY

TABLES = ["blocks", "records", "orders", "reversals", "missing", "distances"]
FILES = {"alignment": "alignment.fasta", "maf": "blocks.maf", "certificate": "certificate.json"}


def run_stage(root, genomes, circular="auto", **settings):
    """`genomes` are lists of texts by sample. Returns the folder of results."""
    schema = yaml.safe_load((REPOSITORY / "config/schemas/align.schema.yaml").read_text())
    defaults = {key: entry["default"] for key, entry in schema["properties"].items()}
    folder = root / "align"
    folder.mkdir(parents=True)
    paths = [root / f"{index}.fasta" for index in range(len(genomes))]
    for path, texts in zip(paths, genomes.values()):
        write_fasta(path, [Record(f"r{index}", "", text) for index, text in enumerate(texts)])
    files = {**FILES, "stats": "stats.json", **{table: f"{table}.tsv" for table in TABLES}}
    params = {
        "settings": defaults | settings,
        "circular": circular,
        "mapped_names": [],
        "genome_names": [*genomes],
    }
    job = Job({"genomes": paths}, {key: [folder / name] for key, name in files.items()}, params, 1)
    runpy.run_path(str(REPOSITORY / "scripts/align.py"))["main"](job)
    for key, name in files.items():
        job.output(key).rename(folder / name)
    return folder


def awkward_genomes(nature):
    a, b, c = (nature.new(length) for length in (1500, 700, 1200))
    genomes = {
        "plain one": [nature.copy(a + b + c)],
        "=inverted": [nature.copy(a + -b + c).rolled(400), nature.new(300)],
        "007": [-nature.copy(a + b + c)],
        "partial": [nature.copy(a[300:])],
        "stranger": [nature.new(3000)],
    }
    return {name: [dna.text for dna in records] for name, records in genomes.items()}
