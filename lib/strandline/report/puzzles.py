"""The sections of datasets that stop at one stage: fragments, hybridization, digests and gene orders."""

from collections.abc import Callable, Iterator

from strandline.formats.names import folder
from strandline.formats.tables import read_cells
from strandline.report.alignment import distance_figure, reversal_table
from strandline.report.bounds import bounds_section
from strandline.report.content import Figure, Section, Table, counted
from strandline.report.figures.intervals import Interval, interval_rows
from strandline.report.results import Results, Stats
from strandline.report.samples import probe_figures

_MOST_DRAWN = 40
_LONGEST_QUOTED = 300


def _fragments(results: Results) -> Iterator[Section]:
    name, stats = results.name, results.stats("superstring", results.name)
    words = (
        f"{counted(stats['fragments'], 'fragment')} of {stats['total_length']:,} letters in all fit into a"
        f" superstring of {stats['value']:,}. {stats['substring_free']:,} of them lie in no other."
    )
    text = results.path("superstring", "superstring.fasta", name).read_text(encoding="utf-8").split("\n")[1]
    first = read_cells(results.path("superstring", "layout.tsv", name), most=_MOST_DRAWN + 1)
    places = sorted((dict(zip(first[0], row)) for row in first[1:]), key=lambda row: int(row["start"]))
    rows = {
        f"{row['fragment']} {row['strand']}": [
            (int(row["start"]), int(row["start"]) + len(row["string"]), row["string"][:60])
        ]
        for row in places
    }
    caption = f"Where {'the' if len(rows) == stats['fragments'] else f'the first {len(rows)}'} fragments lie."
    lengths = [[method.replace("_", " "), length] for method, length in stats["lengths"].items()]
    parts: list[str | Figure | Table] = [
        words,
        f"It {'reads' if len(text) <= _LONGEST_QUOTED else 'begins'}: {text[:_LONGEST_QUOTED]}",
        Figure("fragments", caption, interval_rows(rows, caption, "position in the superstring")),
        Table("What each method reached", ["Method", "Length"], lengths),
    ]
    yield Section("Superstring", parts, "superstring")
    yield bounds_section({"superstring": [stats]})


def _hybridization(results: Results) -> Iterator[Section]:
    name, stats = results.name, results.stats("map", results.name)
    section = Section(
        "Map", [_order_in_words(stats), *probe_figures(results, name, stats["circular"])], "map"
    )
    header, *conflict = read_cells(results.path("map", "conflict.tsv", name))
    if conflict:
        caption = "Why gaps cannot be avoided: no order of these probes keeps the ones of each clone together"
        section.parts.append(Table(caption, header, conflict, f"map/{folder(name)}/conflict.tsv"))
    neighbours = [
        [row["left"], row["right"], int(row["shared_clones"]), row["verdict"]]
        for row in results.table("map", "adjacencies.tsv", name)
    ]
    header, source = (
        ["Probe", "Next probe", "Shared clones", "Verdict"],
        f"map/{folder(name)}/adjacencies.tsv",
    )
    section.parts.append(
        Table("The order, and how firm each step is", header, neighbours, source, limit=_MOST_DRAWN)
    )
    yield section
    yield bounds_section({"map": [stats]})


def _order_in_words(stats: Stats) -> str:
    size = f"{counted(stats['clones'], 'clone')} and {counted(stats['probes'], 'probe')}."
    firm = f"{stats['firm_adjacencies']:,} of the {stats['adjacencies']:,} neighbouring pairs are firm."
    if stats["consecutive_ones"]:
        return f"{size} There is an order without gaps. {firm}"
    return (
        f"{size} The best order found leaves {counted(stats['gaps'], 'gap')}, and"
        f" {counted(stats['suspect_clones'], 'clone')} may be chimeric. The fewest gaps need not be the true"
        f" order: {firm}"
    )


def _digests(results: Results) -> Iterator[Section]:
    stats = results.stats("map", results.name)
    pieces = results.table("map", "solutions.tsv", results.name)
    maps: dict[str, list[Interval]] = {}
    for piece in pieces:
        if int(piece["map"]) <= _MOST_DRAWN:
            label = f"{piece['length']} {piece['cut_by']}".strip()
            maps.setdefault(f"map {piece['map']}", []).append(
                (float(piece["start"]), float(piece["end"]), label)
            )
    words = (
        f"{counted(stats['solutions'], 'map')} found for this {stats['kind']} digest, up to symmetry. "
        + (
            "There is no other."
            if stats["complete"]
            else "The search stopped at its limit, so there may be more."
        )
    )
    caption = "Each piece, with its length and the enzyme that cuts at its end."
    figure = Figure("maps", caption, interval_rows(maps, "Restriction maps", "position"))
    yield Section("Restriction maps", [words, figure], "maps")


def _gene_orders(results: Results) -> Iterator[Section]:
    figure = distance_figure(results, "Reversal distances. Each is exact.")
    yield Section("Rearrangements", [figure, reversal_table(results)], "rearrangements")


SECTIONS_OF: dict[str, Callable[[Results], Iterator[Section]]] = {
    "fragments": _fragments,
    "hybridization": _hybridization,
    "digests": _digests,
    "gene_orders": _gene_orders,
}
