"""How each sample fared, and what to do about those that need attention."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from strandline.report.content import counted, sentence
from strandline.report.results import Results, Stats

_THIN_DEPTH = 15
_WHOLE_SHARE = 0.8  # of the samples' median length
_MIXED_ALLELES_PER_KB = 2
_UNKNOWN_SHARE = 0.05

_SOLE_STAGE = {"fragments": "superstring", "hybridization": "map", "digests": "map"}


@dataclass(frozen=True)
class Outcome:
    """A row of summary.tsv. A figure that does not apply is None."""

    sample: str
    status: str = "ok"
    reason: str = ""
    length: int | None = None
    records: int | None = None
    circular: int | None = None
    depth: float | None = None
    reads: int | None = None
    reads_kept: int | None = None
    contigs: int | None = None
    joins: int | None = None
    unknown_bases: int | None = None
    minor_alleles: int | None = None
    attention: list[str] = field(default_factory=list)

    @property
    def closed(self) -> bool:
        return self.status == "ok" and bool(self.circular) and self.circular == self.records


def outcomes(results: Results) -> list[Outcome]:
    if results.kind in _SOLE_STAGE:
        stats = results.stats(_SOLE_STAGE[results.kind], results.name)
        return [Outcome(results.name, stats["status"], stats["reason"])]
    if results.kind == "gene_orders":
        stats = results.stats("align")
        names = [row["sample"] for row in results.table("align", "distances.tsv")] or [results.name]
        return [Outcome(name, stats["status"], stats["reason"]) for name in names]
    aligned = results.stats("align")
    records: dict[str, list[dict[str, str]]] = {}
    for row in results.table("align", "records.tsv"):
        records.setdefault(row["sample"], []).append(row)
    names = sorted({*results.stages, *records, *aligned.get("left_out", {})}) or [results.name]
    found = [_outcome(results, name, aligned, records.get(name, [])) for name in names]
    usable = [each for each in found if each.status == "ok"]
    usual = statistics.median(each.length or 0 for each in usable) if usable else 0
    for each in usable:
        stages = results.sample_stats.get(each.sample, {})
        each.attention.extend(_assembly_advice(each, stages, aligned.get("circular", False)))
        if aligned["status"] != "ok":
            each.attention.append(f"There is no alignment. {sentence(aligned['reason'])}")
        elif aligned["alphabet"] == "dna":
            each.attention.extend(_alignment_advice(each, aligned["samples"][each.sample], usual))
    return found


def _outcome(results: Results, name: str, aligned: Stats, records: list[dict[str, str]]) -> Outcome:
    stages = results.sample_stats.get(name, {})
    failed = [stage for stage in results.stages.get(name, []) if stage not in stages]
    if "map" in failed:
        reason = results.stats("map", name)["reason"]
    else:
        reason = aligned.get("left_out", {}).get(name, "" if "map" in stages else aligned["reason"])
    figures: dict[str, Any] = {}
    if records:
        row = results.aligned_rows.get(name, "")
        figures = {
            "length": sum(int(record["length"]) for record in records),
            "records": len(records),
            "circular": sum(record["circular"] == "true" for record in records),
            "unknown_bases": row.count("N" if aligned["alphabet"] == "dna" else "X"),
        }
    wanted = {
        "overlap": ("reads", "reads_kept"),
        "superstring": ("depth", "minor_alleles"),
        "map": ("length", "circular", "contigs", "joins", "unknown_bases"),
    }
    figures |= {key: stats[key] for stage, stats in stages.items() for key in wanted[stage]}
    if "map" in stages:
        figures["records"] = stages["map"]["scaffolds"]
    return Outcome(name, "failed" if reason else "ok", reason, **figures)


def _assembly_advice(outcome: Outcome, stages: dict[str, Stats], circles_expected: bool) -> Iterator[str]:
    if not (mapped := stages.get("map")):
        return
    open_pieces = mapped["scaffolds"] - mapped["circular"]
    if open_pieces > 1 and mapped["circular"]:
        yield (
            f"Beside what is closed, it has {open_pieces:,} open pieces. Short ones are often units of a"
            " repeat, which long reads would place."
        )
    elif open_pieces > 1:
        yield (
            f"It is in {open_pieces:,} open pieces. Unless the genome has that many segments, add long reads"
            " or a finished relative to join them."
        )
    elif open_pieces and (circles_expected or mapped["circular"]):
        yield "A molecule is not closed. Longer or deeper reads would cross the stretch between its ends."
    if borrowed := mapped["joins_on_relatives_alone"]:
        yield (
            f"Relatives alone support {counted(borrowed, 'join')}. Confirm by PCR or long reads if gene"
            " order matters, or set map.relatives to 0."
        )
    if estimated := stages.get("superstring", {}).get("passes", {}).get("tandem_repeats", {}).get("arrays"):
        yield (
            f"The length of {counted(estimated, 'tandem array')} is estimated from depth, not spanned by"
            " reads. Long reads would settle it."
        )
    if outcome.depth and outcome.depth < _THIN_DEPTH:
        yield f"Its depth is only {outcome.depth:.0f}×, so some bases may be wrong. Sequence it more deeply."
    if (outcome.minor_alleles or 0) > _MIXED_ALLELES_PER_KB * mapped["length"] / 1000:
        yield (
            f"It has {outcome.minor_alleles:,} minor alleles. See minor_alleles.tsv for signs of a mixed"
            " sample, a diverse population or nuclear copies."
        )


def _alignment_advice(outcome: Outcome, aligned: Stats, usual_length: float) -> Iterator[str]:
    length = outcome.length or 0
    if length < _WHOLE_SHARE * usual_length:
        yield f"It has only {length / usual_length:.0%} of the usual length. Check whether it is partial."
    if (outcome.unknown_bases or 0) > _UNKNOWN_SHARE * length:
        share = (outcome.unknown_bases or 0) / length
        yield f"{share:.0%} of its bases are N, which makes its place in the tree less sure."
    if aligned["unplaced_bases"] > _UNKNOWN_SHARE * length:
        yield (
            f"{aligned['unplaced_bases']:,} of its bases match no other sample. See align/records.tsv for"
            " a plasmid or a contaminant."
        )
