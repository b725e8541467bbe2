"""The rows are the genomes, the MAF and the tables agree with them, and the cost and its bound hold."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from itertools import islice
from pathlib import Path

import numpy as np

from strandline.formats import names
from strandline.formats.maf import MafRow, read_maf, source_name
from strandline.formats.sequences import read_fasta
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table
from strandline.pairwise.scoring import ALPHABETS, GAP
from strandline.strings.encoding import other_strand
from strandline.verify.gene_orders import pair_faults
from strandline.verify.sum_of_pairs import bound_faults, cost_of

_ROWS_MEASURED_AGAIN = 50

_Line = dict[str, str]


@dataclass(frozen=True)
class _Result:
    """`records` and `texts`, which the MAF spells, are keyed by the MAF's source names."""

    rows: dict[str, str]
    records: dict[str, _Line]
    blocks: list[list[MafRow]]
    texts: dict[str, str]


def check(folder: Path) -> Iterator[str]:
    stats = read_json(folder / "stats.json")
    result = _read(folder)
    rows = list(result.rows.values())
    aligned = {line["sample"] for line in result.records.values() if line["status"] == "aligned"}
    if {len(row) for row in rows} != {stats["columns"]} or not set(result.rows) == aligned == set(
        stats["samples"]
    ):
        yield "alignment.fasta does not hold one row of the stated width for each aligned sample."
        return
    yield from _record_faults(result, stats["left_out"])
    yield from _map_faults(result, folder.parent / "map")
    yield from _maf_faults(result)
    yield from _piece_faults(result, read_table(folder / "blocks.tsv"))
    for line in read_table(folder / "missing.tsv"):
        if set(result.rows.get(line["sample"], "")[int(line["start"]) : int(line["end"])]) != {GAP}:
            yield f"missing.tsv gives {line['sample']} a range at {line['start']} that is not a run of gaps."
    yield from _reversal_faults(folder)
    if stats["distance"] == "alignment":
        yield from _distance_faults(result, read_table(folder / "distances.tsv"), stats["alphabet"])
    if (cost := cost_of(rows, stats["alphabet"])) != stats["value"]:
        yield f"stats.json gives the cost {stats['value']}, but the rows of alignment.fasta cost {cost}."
    certificate = read_json(folder / "certificate.json")
    for fault in bound_faults(rows, stats["alphabet"], stats["lower_bound"], certificate):
        yield f"certificate.json: {fault}."


def _read(folder: Path) -> _Result:
    lines = read_table(folder / "records.tsv")
    counts = Counter(line["sample"] for line in lines)
    blocks = list(read_maf(folder / "blocks.maf"))
    parts = defaultdict(list)
    for row in (row for block in blocks for row in block):
        text = row.text.replace(GAP, "")
        if row.strand == "+":
            parts[row.source].append((row.start, row.size, text))
        else:
            parts[row.source].append((row.source_size - row.start - row.size, row.size, other_strand(text)))
    return _Result(
        {record.name: record.sequence for record in read_fasta(folder / "alignment.fasta")},
        {source_name(line["sample"], line["record"], counts[line["sample"]]): line for line in lines},
        blocks,
        {source: _tiled(sorted(own)) for source, own in parts.items()},
    )


def _tiled(parts: list[tuple[int, int, str]]) -> str:
    """What the parts spell, or nothing if they skip or repeat a position."""
    position = 0
    for start, size, text in parts:
        if start != position or size != len(text):
            return ""
        position += size
    return "".join(text for _, _, text in parts)


def _record_faults(result: _Result, left_out: dict[str, str]) -> Iterator[str]:
    for source in sorted(result.texts.keys() - result.records.keys()):
        yield f"blocks.maf names {source}, which is not in records.tsv."
    for source, line in result.records.items():
        text = result.texts.get(source, "")
        if line["status"] == "unrelated":
            if line["sample"] not in left_out:
                yield f"stats.json does not say why {line['sample']} was left out."
        elif (str(len(text)), sha256(text.encode()).hexdigest()) != (line["length"], line["sha256"]):
            yield f"blocks.maf does not hold, once each, the bases that records.tsv gives {source}."


def _map_faults(result: _Result, maps: Path) -> Iterator[str]:
    digests: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for line in result.records.values():
        digests[line["sample"]][line["record"]] = line["sha256"]
    for sample, own in digests.items():
        if (path := maps / names.folder(sample) / "genome.fasta").exists():
            mapped = {
                record.name: sha256(record.sequence.encode()).hexdigest() for record in read_fasta(path)
            }
            if mapped != own:
                yield f"records.tsv does not describe the genome.fasta that the map stage gave {sample}."


def _maf_faults(result: _Result) -> Iterator[str]:
    """Side by side, the MAF's blocks are the alignment."""
    column = 0
    bases: Counter[str] = Counter()
    for block in result.blocks:
        lines = [result.records.get(row.source) for row in block]
        placed = [
            (line["sample"], row) for line, row in zip(lines, block) if line and line["status"] == "aligned"
        ]
        for sample, row in placed:
            bases[sample] += row.size
            if result.rows[sample][column : column + len(block[0].text)] != row.text:
                yield f"blocks.maf and alignment.fasta differ for {sample} after column {column}."
                return
        column += len(block[0].text) if placed else 0
    for sample, text in result.rows.items():
        if len(text) - text.count(GAP) != bases[sample]:
            yield f"alignment.fasta has bases of {sample} that blocks.maf does not align."


def _piece_faults(result: _Result, pieces: list[_Line]) -> Iterator[str]:
    texts = {
        (line["sample"], line["record"]): result.texts.get(key, "") for key, line in result.records.items()
    }
    spelt = defaultdict(list)
    for piece in pieces:
        text = texts.get((piece["sample"], piece["record"]), "")[int(piece["start"]) : int(piece["end"])]
        text = text if piece["strand"] == "+" else other_strand(text)
        columns = result.rows.get(piece["sample"], "")[int(piece["first_column"]) : int(piece["end_column"])]
        spelt[piece["sample"]].append(text if columns.replace(GAP, "") == text else "")
    for sample, row in result.rows.items():
        if "".join(spelt[sample]) != row.replace(GAP, ""):
            yield f"blocks.tsv does not spell the row of {sample}."


def _reversal_faults(folder: Path) -> Iterator[str]:
    orders = {line["name"]: line["blocks"].split() for line in read_table(folder / "orders.tsv")}
    for line in read_table(folder / "reversals.tsv"):
        if line["first"] in orders and line["second"] in orders:
            yield from pair_faults(orders[line["first"]], orders[line["second"]], line, directed=False)
        else:
            yield f"reversals.tsv compares {line['first']} and {line['second']}, but orders.tsv lacks one."


def _distance_faults(result: _Result, table: list[_Line], alphabet: str) -> Iterator[str]:
    if len(table) != len(result.rows):
        yield "distances.tsv does not have a line for each row."
    letters = ALPHABETS[alphabet]
    codes = np.array([letters.encode(row) for row in result.rows.values()])
    plain = codes < len(letters.plain)
    for index, (sample, line) in enumerate(islice(zip(result.rows, table), _ROWS_MEASURED_AGAIN)):
        compared = plain & plain[index]
        equal = np.count_nonzero(compared & (codes == codes[index]), axis=1)
        expected = 1 - equal / np.maximum(1, np.count_nonzero(compared, axis=1))
        expected[index] = 0
        stated = np.array([line.get(other, "nan") for other in result.rows], float)
        if not np.allclose(stated, expected, rtol=1e-6):
            yield f"distances.tsv does not give the distances of {sample} in alignment.fasta."
