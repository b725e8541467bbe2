"""A sample's map: the AGP rebuilds the genome from the sample's own bases, and the order has its blocks."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import edlib

from strandline.errors import InputError
from strandline.formats.agp import Component, Line, read_agp
from strandline.formats.read_store import read_reads
from strandline.formats.sequences import Record, read_fasta
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table
from strandline.strings.encoding import encode, other_strand

_OVERLAP_DIVERGENCE = 0.2
_LEAST_COVERED = 0.95  # of a redundant contig
_LONGEST_RESPELT = 400  # of a contig's end, beside a fill from reads
_WORD, _WORDS_TRIED = 15, 12


def check(folder: Path) -> Iterator[str]:
    stats, certificate = read_json(folder / "stats.json"), read_json(folder / "certificate.json")
    yield from _check_order(folder, stats, certificate["conflicts"])
    genome = {record.name: record for record in read_fasta(folder / "genome.fasta")}
    components = read_fasta(folder / "components.fasta")
    try:
        layout = read_agp(folder / "genome.agp")
    except InputError as error:
        yield f"genome.agp, {error.args[3]}: {error.args[1]}"
        return
    if faults := list(_check_rebuilt(layout, {each.name: each.sequence for each in components}, genome)):
        yield from faults
        return
    joins = read_table(folder / "joins.tsv")
    contigs = {each.name: each.sequence for each in components if "from=reads" not in each.description}
    yield from _check_own_bases(folder, contigs, [each for each in components if each.name not in contigs])
    yield from _check_none_lost(contigs, layout, genome, joins, certificate["redundant"])
    yield from _check_joins(joins, layout, genome)
    found = {
        "scaffolds": len(genome),
        "length": sum(len(record.sequence) for record in genome.values()),
        "circular": sum(bool(record.circular) for record in genome.values()),
        "joins": len(joins),
        "joins_on_relatives_alone": sum(join["relatives_only"] == "true" for join in joins),
    }
    for key, count in found.items():
        if stats[key] != count:
            yield f"stats.json gives {key} as {stats[key]}, but the files have {count}"


def _check_order(folder: Path, stats: dict[str, Any], conflicts: list[list[str]]) -> Iterator[str]:
    table = read_table(folder / "matrix.tsv")
    order = (folder / "order.txt").read_text(encoding="utf-8").splitlines()
    if not table or sorted(order) != sorted(list(table[0])[1:]):
        yield "order.txt is not a permutation of the probes of matrix.tsv"
        return
    blocks = sum(len(re.findall("1+", "".join(row[probe] for probe in order))) for row in table)
    if blocks != stats["value"]:
        yield f"order.txt gives matrix.tsv {blocks} blocks of ones, not the {stats['value']} of stats.json"
    hits = {row["clone"]: frozenset(probe for probe in order if row[probe] == "1") for row in table}
    named = [clone for conflict in conflicts for clone in conflict]
    if len(set(named)) < len(named) or not all(clone in hits for clone in named):
        yield "certificate.json names a clone twice, or one that matrix.tsv lacks"
    elif not all(_is_conflict({hits[clone] for clone in conflict}) for conflict in conflicts):
        yield "certificate.json lists a set of clones that do not conflict"
    elif stats["lower_bound"] > sum(map(bool, hits.values())) + len(conflicts):
        yield f"the lower bound {stats['lower_bound']} of stats.json does not follow from certificate.json"


def _is_conflict(rows: set[frozenset[str]]) -> bool:
    """Pairs of probes can all be neighbours only if they form paths: no branch and no cycle."""
    degrees = Counter(probe for row in rows for probe in row)
    are_pairs = bool(rows) and all(len(row) == 2 for row in rows)
    return are_pairs and (max(degrees.values()) > 2 or len(rows) >= len(degrees))


def _check_rebuilt(
    layout: dict[str, list[Line]], components: dict[str, str], genome: dict[str, Record]
) -> Iterator[str]:
    if list(layout) != list(genome):
        yield "genome.agp and genome.fasta do not list the same scaffolds"
        return
    for name, lines in layout.items():
        pieces = []
        for line in lines:
            if isinstance(line, Component):
                bases = components.get(line.name, "")[line.start : line.end]
                pieces.append(other_strand(bases) if line.reverse else bases)
            else:
                pieces.append("N" * line.length)
        if "".join(pieces) != genome[name].sequence or any(
            len(p) != each.length for p, each in zip(pieces, lines)
        ):
            yield f"genome.agp and components.fasta do not rebuild {name} of genome.fasta"


def _check_own_bases(folder: Path, contigs: dict[str, str], fills: list[Record]) -> Iterator[str]:
    dataset = folder.parent.parent
    assembled = dataset / "superstring" / folder.name / "contigs.fasta"
    if assembled.exists() and contigs != {record.name: record.sequence for record in read_fasta(assembled)}:
        yield "the contigs of components.fasta are not those of the sample's contigs.fasta"
    if not fills:
        return
    store = dataset / "overlap" / folder.name / "reads.npz"
    if not store.exists():
        yield "components.fasta has fills from reads, but the sample has no reads"
        return
    reads = read_reads(store)
    text = reads.short.codes.tobytes() + reads.long.codes.tobytes()
    for fill in fills:
        starts = range(0, max(1, len(fill.sequence) - _WORD), 1 + len(fill.sequence) // _WORDS_TRIED)
        words = [fill.sequence[start : start + _WORD] for start in starts]
        seen = sum(
            any(encode(each).tobytes() in text for each in (word, other_strand(word))) for word in words
        )
        if 2 * seen < len(words):
            yield f"{fill.name} of components.fasta is not in the sample's reads"


def _check_none_lost(
    contigs: dict[str, str],
    layout: dict[str, list[Line]],
    genome: dict[str, Record],
    joins: list[dict[str, str]],
    redundant: list[dict[str, Any]],
) -> Iterator[str]:
    """What the AGP leaves off a contig must be spelled by what lies beside it."""
    places = defaultdict(list)
    for name, position, line in _components(layout):
        places[line.name].append((genome[name], position, line))
    respelt = {join[side] for join in joins if join["fill"].endswith("_reads") for side in ("left", "right")}
    elsewhere = {claim["contig"] for claim in redundant if _is_spelled(claim, contigs, genome)}
    for name, sequence in contigs.items():
        if name in elsewhere:
            continue
        allowed = _LONGEST_RESPELT if name in respelt else 0
        if not any(_is_whole(sequence, *place, allowed) for place in places[name]):
            yield f"genome.agp loses bases of the contig {name}"


def _components(layout: dict[str, list[Line]]) -> Iterator[tuple[str, int, Component]]:
    for name, lines in layout.items():
        position = 0
        for line in lines:
            if isinstance(line, Component):
                yield name, position, line
            position += line.length


def _is_whole(contig: str, scaffold: Record, position: int, line: Component, allowed: int) -> bool:
    head, tail = contig[: line.start], contig[line.end :]
    if line.reverse:
        head, tail = other_strand(tail), other_strand(head)
    before = _stretch(scaffold, position - 2 * len(head), position)
    after = _stretch(scaffold, position + line.length, position + line.length + 2 * len(tail))
    return all(
        len(part) <= allowed or _begins(text, part)
        for part, text in ((head[::-1], before[::-1]), (tail, after))
    )


def _is_spelled(claim: dict[str, Any], contigs: dict[str, str], genome: dict[str, Record]) -> bool:
    if claim["contig"] not in contigs or claim["scaffold"] not in genome:
        return False
    text = _stretch(genome[claim["scaffold"]], claim["start"], claim["end"])
    words = {strand[at : at + _WORD] for strand in (text, other_strand(text)) for at in range(len(text))}
    contig = contigs[claim["contig"]]
    found = [at for at in range(len(contig) - _WORD + 1) if contig[at : at + _WORD] in words]
    covered = {base for at in found for base in range(at, at + _WORD)}
    return len(covered) >= _LEAST_COVERED * len(contig) or contig in text or other_strand(contig) in text


def _stretch(scaffold: Record, start: int, end: int) -> str:
    sequence = scaffold.sequence
    if not scaffold.circular:
        return sequence[max(0, start) : end]
    first = start % len(sequence)
    return sequence[first : first + end - start] + sequence[: max(0, first + end - start - len(sequence))]


def _begins(text: str, part: str) -> bool:
    if text.startswith(part):
        return True
    return (
        bool(text)
        and edlib.align(part, text, "SHW", k=int(_OVERLAP_DIVERGENCE * len(part)))["editDistance"] >= 0
    )


def _check_joins(
    joins: list[dict[str, str]], layout: dict[str, list[Line]], genome: dict[str, Record]
) -> Iterator[str]:
    stops, starts = set(), set()
    for name, position, line in _components(layout):
        strand = "-" if line.reverse else "+"
        stops.add((name, line.name, strand, position + line.length))
        starts.add((name, line.name, strand, position))
        if position == 0 and genome[name].circular:
            starts.add((name, line.name, strand, len(genome[name].sequence)))
    for join in joins:
        left = join["scaffold"], join["left"], join["left_strand"], int(join["start"])
        right = join["scaffold"], join["right"], join["right_strand"], int(join["end"])
        if left not in stops or right not in starts:
            yield f"joins.tsv joins {join['left']} to {join['right']} where genome.agp does not"
        if (join["evidence"].split(";")[0] == "relatives") != (join["relatives_only"] == "true"):
            yield f"joins.tsv marks the join of {join['left']} and {join['right']} against its evidence"
