"""Finds the faults of input that can be seen at a glance, before any long work starts."""

from collections.abc import Iterable
from pathlib import Path

from strandline.errors import InputError
from strandline.formats.read_stream import stream_reads
from strandline.formats.sequences import alphabet_of, read_records
from strandline.workflow.dataset import Dataset, Project, Sample
from strandline.workflow.schema import suggestion

_BASES_TO_GLANCE_AT = 2_000
_BYTES_OF_GENOMES_TO_READ = 100_000_000  # the jobs that use the rest will check them


def check_inputs(project: Project) -> None:
    for dataset in project.dataset_in.values():
        names = [sample.name for sample in dataset.samples]
        if dataset.kind == "samples":
            _check_genomes(file for sample in dataset.samples for file in sample.genome + sample.contigs)
            for sample in dataset.samples:
                _glance_at_reads(sample)
        if dataset.kind == "sequences":
            records = read_records(dataset.files["sequences"])
            alphabet_of(records, dataset.files["sequences"])
            names = [record.name for record in records]
        if names:
            _check_outgroup(dataset, names)
            _check_topology(dataset, names)


def _check_genomes(files: Iterable[Path]) -> None:
    budget = _BYTES_OF_GENOMES_TO_READ
    for file in files:
        budget -= file.stat().st_size
        if budget > 0 and alphabet_of(read_records(file), file) != "dna":
            raise InputError(file, "this is protein, not a genome", "Give proteins as a `sequences` dataset")


def _glance_at_reads(sample: Sample) -> None:
    unpaired = [(file, None) for file in sample.single + sample.long_reads]
    for file, mate in [*zip(sample.reads1, sample.reads2), *unpaired]:
        next(stream_reads(file, mate, _BASES_TO_GLANCE_AT), None)


def _check_outgroup(dataset: Dataset, names: list[str]) -> None:
    for name in dataset.outgroup:
        if name not in names:
            place = f"datasets.{dataset.name}.outgroup"
            raise InputError(
                dataset.named_in, f"the outgroup {name!r} is no sample", suggestion(name, names), place
            )


def _check_topology(dataset: Dataset, names: list[str]) -> None:
    for path in dataset.file("tree.topology"):
        from strandline.formats.newick import read_newick, read_topology, sample_of

        given = read_newick(path)
        for leaf in given.names[: given.tree.leaf_count]:
            if sample_of(leaf, names) not in names:
                raise InputError(path, f"the leaf {leaf!r} matches no sample", suggestion(leaf, names))
        if dataset.kind == "sequences":  # a sample with reads may yet fail, and then needs no leaf
            read_topology(path, names)
