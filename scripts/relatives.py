"""Choose the nearest relatives of each sample that has contigs to join, and bundle their sequences."""

import logging
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from strandline.workflow.job import Job, run
from strandline.formats.drafts import read_dna
from strandline.formats.relatives import write_relatives
from strandline.formats.sequences import Record, read_fasta
from strandline.strings.encoding import encode

log = logging.getLogger(__name__)


class Samples:
    """Sequences are read whenever they are wanted, so that a thousand genomes need not fit in memory."""

    def __init__(self, job: Job) -> None:
        self.files: dict[str, list[Path]] = defaultdict(list)
        self._names, self._all_circular = job.params["names"], job.params["circular"] is True
        for kind, names in self._names.items():
            for name, path in zip(names, job.inputs(kind), strict=True):
                self.files[name].append(path)

    def records(self, name: str) -> list[Record]:
        if name in self._names["assembled"]:
            return read_fasta(self.files[name][0])
        records = read_dna(self.files[name])
        if self._all_circular and name in self._names["genomes"]:
            return [
                replace(each, description="circular=true") if each.circular is None else each
                for each in records
            ]
        return records

    def with_contigs_to_join(self) -> list[str]:
        mapped = sorted({*self._names["assembled"], *self._names["drafts"]})
        return [name for name in mapped if _has_ends_to_join(self.records(name))]


def _has_ends_to_join(records: list[Record]) -> bool:
    return sum(not record.circular for record in records) > 1


def choose(samples: Samples, wanting: list[str], count: int) -> dict[str, list[tuple[str, float]]]:
    from strandline.mapping.scaffolding.nearest import nearest_relatives
    from strandline.strings.sketch import sketch

    sketches, pieces = {}, {}
    for name in samples.files:
        if records := samples.records(name):
            sketches[name] = sketch(encode("N".join(record.sequence for record in records)))
            pieces[name] = len(records)
    return nearest_relatives(sketches, pieces, wanting, count)


def main(job: Job) -> None:
    samples, count = Samples(job), job.settings["relatives"]
    wanting = samples.with_contigs_to_join() if count else []
    chosen = choose(samples, wanting, count) if wanting else {}
    for sample, relatives in chosen.items():
        log.info(
            "%s: %s", sample, ", ".join(f"{name} ({distance:.4f})" for name, distance in relatives) or "none"
        )
    needed = {name for relatives in chosen.values() for name, _ in relatives}
    write_relatives(job.output("relatives"), chosen, {name: samples.records(name) for name in needed})


if __name__ == "__main__":
    run(main)
