"""A sample's map as files: the genome, how it is built, and the evidence."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from strandline.formats.agp import Component, Line, Spacer, write_agp
from strandline.formats.hybridization import write_matrix, write_order
from strandline.formats.names import token
from strandline.formats.sequences import Record, write_fasta
from strandline.formats.stats import write_json, write_stats
from strandline.formats.tables import write_table
from strandline.mapping.scaffolding.anchors import depth_quantile
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.clones import CloneMatrix
from strandline.mapping.scaffolding.layout import GenomeMap, PlacedJoin, Scaffold
from strandline.mapping.scaffolding.links import Source
from strandline.mapping.scaffolding.parts import Fill, Piece

_JOIN_COLUMNS = (
    *("scaffold", "start", "end", "left", "left_strand", "right", "right_strand"),
    *("gap", "fill", "unknown_bases", "evidence", "long_reads", "pairs", "relatives", "relatives_only"),
)
_CLONE_COLUMNS = ("clone", "source", "probes", "support", "verdict", "conflict")

# AGP has no term for long reads or for a graph.
_AGP_EVIDENCE = {Source.PAIRS: "paired-ends", Source.HYBRIDIZATION: "map", Source.RELATIVES: "align_genus"}
_STRAND = "+-"


def write_map(output: Callable[[str], Path], assembly: Assembly, found: GenomeMap, **figures: Any) -> None:
    """`output` gives the path of each of the rule's outputs. `figures` are added to the statistics."""
    taken = {contig.name for contig in assembly.contigs}
    named = dict(zip(_fresh_names("scaffold", taken), found.scaffolds))
    genome = [Record(name, _header(assembly, each), each.sequence) for name, each in named.items()]
    write_fasta(output("genome"), genome)
    _write_components(output, assembly, named, _fresh_names("fill", taken))
    joins = [_join_row(assembly, name, placed) for name, each in named.items() for placed in each.joins]
    write_table(output("joins"), _JOIN_COLUMNS, joins)
    clones, blocks = _write_matrix(output, assembly, found.matrix)
    conflicts = [[clones[row] for row in rows] for rows in found.matrix.disjoint_conflicts()]
    names = {scaffold: name for name, scaffold in named.items()}
    redundant = [
        {"contig": assembly.contigs[contig].name, "scaffold": names[scaffold], "start": start, "end": end}
        for contig, scaffold, start, end in found.redundant
    ]
    write_json(output("certificate"), {"conflicts": conflicts, "redundant": redundant})
    bound = len(clones) + len(conflicts)
    summary = _summary(assembly, found) | figures
    write_stats(output("stats"), objective="blocks of ones", value=blocks, lower_bound=bound, **summary)


def _fresh_names(stem: str, taken: Collection[str]) -> Iterator[str]:
    """`stem_1` and so on. AGP forbids an object to bear a component's name."""
    while any(name.startswith(f"{stem}_") and name.removeprefix(f"{stem}_").isdecimal() for name in taken):
        stem = f"map_{stem}"
    return (f"{stem}_{number}" for number in count(1))


def _header(assembly: Assembly, scaffold: Scaffold) -> str:
    """The depth is the median by length, which a repeat's copies do not inflate."""
    depth = depth_quantile(assembly, [part.entry // 2 for part in scaffold.parts if isinstance(part, Piece)])
    return f"length={len(scaffold.sequence)} depth={depth:.1f} circular={str(scaffold.circular).lower()}"


def _write_components(
    output: Callable[[str], Path],
    assembly: Assembly,
    scaffolds: dict[str, Scaffold],
    fill_names: Iterator[str],
) -> None:
    records = [
        Record(each.name, f"length={len(each.sequence)} from=contigs", each.sequence)
        for each in assembly.contigs
    ]
    objects: dict[str, list[Line]] = {name: [] for name in scaffolds}
    for name, scaffold in scaffolds.items():
        position = 0
        for part in scaffold.parts:
            line: Line
            if isinstance(part, Piece):
                before, after = (part.drop, part.skip) if part.entry % 2 else (part.skip, part.drop)
                contig = assembly.contigs[part.entry // 2]
                line = Component(contig.name, before, len(contig.sequence) - after, bool(part.entry % 2))
            elif isinstance(part, Fill):
                records.append(Record(next(fill_names), f"length={len(part.bases)} from=reads", part.bases))
                line = Component(records[-1].name, 0, len(part.bases), False)
            else:
                links = next(each.join.links for each in scaffold.joins if each.start <= position < each.end)
                terms = [_AGP_EVIDENCE[link.source] for link in links if link.source in _AGP_EVIDENCE]
                line = Spacer(part.length, part.estimated, tuple(dict.fromkeys(terms)) or ("unspecified",))
            objects[name].append(line)
            position += line.length
    write_fasta(output("components"), records)
    write_agp(output("agp"), objects)


def _join_row(assembly: Assembly, scaffold: str, placed: PlacedJoin) -> list[Any]:
    join, start, end = placed
    left, right = join.links[0].first ^ 1, join.links[0].second
    support = {link.source: round(link.support) for link in join.links}
    bridge = join.bridge
    flanks = [
        cell for entry in (left, right) for cell in (assembly.contigs[entry // 2].name, _STRAND[entry % 2])
    ]
    filling = [end - start - bridge.skip - bridge.drop, str(bridge.filling), bridge.unknown_bases]
    reads = [support.get(source, 0) for source in (Source.LONG_READS, Source.PAIRS)]
    evidence = [";".join(support), *reads, ";".join(join.relatives), join.relatives_only]
    return [scaffold, start, end, *flanks, *filling, *evidence]


def _write_matrix(
    output: Callable[[str], Path], assembly: Assembly, matrix: CloneMatrix
) -> tuple[list[str], int]:
    """Returns the clones' names and the number of blocks of ones."""

    def probe_names(ends: Sequence[int]) -> list[str]:
        return [f"{token(assembly.contigs[end // 2].name)}:{('start', 'end')[end % 2]}" for end in ends]

    numbers = {source: count(1) for source in Source}
    clones = [f"{each.source}:{token(each.name) or next(numbers[each.source])}" for each in matrix.clones]
    hits = matrix.hits()
    write_matrix(output("matrix"), clones, probe_names(matrix.probes), hits)
    write_order(output("order"), probe_names(matrix.order))
    rows = []
    for name, clone in zip(clones, matrix.clones):
        probes, conflict = " ".join(probe_names(clone.ends)), " ".join(clones[row] for row in clone.conflict)
        rows.append([name, str(clone.source), probes, round(clone.support, 2), str(clone.verdict), conflict])
    write_table(output("clones"), _CLONE_COLUMNS, rows)
    return clones, int(hits.blocks(np.searchsorted(matrix.probes, matrix.order)).sum())


def _summary(assembly: Assembly, found: GenomeMap) -> dict[str, Any]:
    joins = [placed.join for scaffold in found.scaffolds for placed in scaffold.joins]
    lengths = np.array([len(scaffold.sequence) for scaffold in found.scaffolds])
    return {
        "contigs": len(assembly.contigs),
        "scaffolds": len(found.scaffolds),
        "circular": sum(scaffold.circular for scaffold in found.scaffolds),
        "length": lengths.sum(),
        "n50": lengths[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)],
        "unknown_bases": sum(join.bridge.unknown_bases for join in joins),
        "joins": len(joins),
        "joins_on_relatives_alone": sum(join.relatives_only for join in joins),
        "joins_by_evidence": Counter(str(join.links[0].source) for join in joins),
        "joins_by_fill": Counter(str(join.bridge.filling) for join in joins),
        "redundant_contigs": len(found.redundant),
        "probes": len(found.matrix.probes),
        "clones": len(found.matrix.clones),
        "clones_by_verdict": Counter(str(clone.verdict) for clone in found.matrix.clones),
    }
