"""The details of one sample: its reads, depth, graph, probes and joins."""

from collections.abc import Iterator

import numpy as np

from strandline.formats.gfa import read_gfa
from strandline.formats.hybridization import read_matrix, read_order
from strandline.formats.names import folder
from strandline.report.content import Figure, Table, counted, listed
from strandline.report.figures.contig_graph import contig_graph
from strandline.report.figures.grids import probe_grid
from strandline.report.figures.tracks import depth_track
from strandline.report.results import Results, Stats

_MOST_JOINS = 40


def sample_parts(results: Results, name: str) -> Iterator[str | Figure | Table]:
    stages = results.sample_stats[name]
    if "overlap" in stages:
        yield _reads_in_words(stages["overlap"])
    if "superstring" in stages:
        yield _contigs_in_words(stages["superstring"])
        yield from _contig_figures(results, name)
    if "map" in stages and (stages["map"]["contigs"] > 1 or stages["map"]["joins"]):
        yield from probe_figures(results, name, circular=bool(stages["map"]["circular"]))
        yield _joins(results, name) if stages["map"]["joins"] else "No join had enough evidence."
    elif "map" in stages:
        yield "The map had nothing to join."


def probe_figures(results: Results, name: str, circular: bool) -> Iterator[Figure]:
    """The clones by probes, as given and in the map's order."""
    table = read_matrix(results.path("map", "matrix.tsv", name))
    if not table.clones or not table.probes:
        return
    hits, untested = table.hits.dense().astype(bool), table.untested.dense().astype(bool)
    column = {probe: index for index, probe in enumerate(table.probes)}
    order = [column[probe] for probe in read_order(results.path("map", "order.txt", name))]
    middles = hits[:, order] @ np.arange(len(order)) / np.maximum(hits.sum(axis=1), 1)
    ordered = np.ix_(np.argsort(middles, kind="stable"), np.array(order))
    before = "Clones by probes, before ordering. Orange clones have gaps."
    yield Figure(
        f"{folder(name)}.probes-before", before, probe_grid(hits, untested, before, circular), "half"
    )
    after = "After ordering. A clone that is still orange disagrees with the map."
    grid = probe_grid(hits[ordered], untested[ordered], after, circular)
    yield Figure(f"{folder(name)}.probes-after", after, grid, "half")


def _reads_in_words(stats: Stats) -> str:
    return f"{stats['reads_kept']:,} of {counted(stats['reads'], 'read')} were kept after cleaning."


def _contigs_in_words(stats: Stats) -> str:
    return (
        f"They make {counted(stats['contigs'], 'contig')} ({stats['circular_contigs']} closed) at"
        f" {stats['depth']:.0f}× depth, where reads falling at random would leave about"
        f" {stats['expected_contigs']:.0f}. Minor alleles: {stats['minor_alleles']:,}."
    )


def _contig_figures(results: Results, name: str) -> Iterator[Figure]:
    track = depth_track(results.table("superstring", "depth.tsv", name))
    yield Figure(f"{folder(name)}.depth", "Read depth. Dashed lines part the contigs.", track)
    graph = read_gfa(results.path("superstring", "contigs.gfa", name))
    names, lengths, depths = zip(*((each.name, len(each.sequence), each.depth) for each in graph.segments))
    caption = (
        "The overlap graph after cleaning. Lines join overlapping ends; orange contigs are likely repeats."
    )
    style = "half" if len(names) > 1 else "small"
    yield Figure(f"{folder(name)}.graph", caption, contig_graph(names, lengths, depths, graph.links), style)


def _joins(results: Results, name: str) -> Table:
    rows = [
        [
            f"{join['left']} {join['left_strand']}",
            f"{join['right']} {join['right_strand']}",
            int(join["gap"]),
            "N" if join["fill"] == "none" else join["fill"].replace("_", " "),
            _evidence(join),
        ]
        for join in results.table("map", "joins.tsv", name)
    ]
    source = f"map/{folder(name)}/joins.tsv"
    return Table("Joins", ["Left", "Right", "Gap", "Filled with", "Evidence"], rows, source, _MOST_JOINS)


def _evidence(join: dict[str, str]) -> str:
    details = {
        "long_reads": counted(int(join["long_reads"]), "long read"),
        "pairs": counted(int(join["pairs"]), "read pair"),
        "relatives": f"relatives ({join['relatives'].replace(';', ', ')})",
    }
    words = listed([details.get(kind, kind.replace("_", " ")) for kind in join["evidence"].split(";")])
    return f"only {words}" if join["relatives_only"] == "true" else words
