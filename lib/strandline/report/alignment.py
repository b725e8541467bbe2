"""The section on the alignment: blocks, dot plots, conservation and distances."""

from collections.abc import Iterator, Sequence

import numpy as np

from strandline.formats.names import folder
from strandline.formats.tables import read_cells
from strandline.report.content import Figure, Section, Table, counted
from strandline.report.figures.grids import heat_map
from strandline.report.figures.synteny import Layout, Piece, block_diagram, dot_plot
from strandline.report.figures.tracks import conservation_track
from strandline.report.results import Results, Stats

_MOST_DIAGRAM_ROWS, _MOST_DOT_PLOTS = 40, 8


def alignment_section(results: Results, order: Sequence[str]) -> Section:
    """`order` is the tree's, which puts relatives side by side."""
    stats, rows = results.stats("align"), results.aligned_rows
    section = Section("Alignment", [_in_words(stats)], "alignment")
    if stats["alphabet"] == "dna" and len(rows) > 1:
        section.parts.extend(_synteny_figures(results, order))
    unknown = "N" if stats["alphabet"] == "dna" else "X"
    caption = (
        "Conservation: the share of letters that agree with their column (blue). The orange line is the share"
        " of samples that have a letter there, from none at the bottom to all at the top."
    )
    track = conservation_track(list(rows.values()), unknown, stats["block_starts"])
    section.parts.append(Figure("conservation", caption, track))
    if len(rows) > 1:
        section.parts.append(
            distance_figure(results, "Distances between the samples, in the tree's order.", order)
        )
    if stats["most_reversals"]:
        section.parts.append(reversal_table(results))
    return section


def distance_figure(results: Results, caption: str, order: Sequence[str] = ()) -> Figure:
    (_, *names), *rows = read_cells(results.path("align", "distances.tsv"))
    distances = np.array([[cell or "nan" for cell in row[1:]] for row in rows], float)
    place = {name: index for index, name in enumerate(names)}
    places = [place[name] for name in order or names]
    return Figure("distances", caption, heat_map(order or names, distances[np.ix_(places, places)]))


def reversal_table(results: Results) -> Table:
    pairs = sorted(results.table("align", "reversals.tsv"), key=lambda pair: -int(pair["distance"]))
    rows = [[pair["first"], pair["second"], int(pair["blocks"]), int(pair["distance"])] for pair in pairs]
    rows = [row for row in rows if row[-1]]
    caption = "The fewest reversals that turn one block order into another"
    return Table(caption, ["From", "To", "Shared blocks", "Reversals"], rows, "align/reversals.tsv", limit=21)


def _in_words(stats: Stats) -> str:
    size = f"{counted(stats['sequences'], 'sample')} in {counted(stats['columns'], 'column')}."
    if stats["blocks"] == 1:
        return f"{size} They are collinear."
    blocks, core = stats["blocks"], stats["core_blocks"]
    return f"{size} They fall into {blocks:,} collinear blocks, {core:,} of them shared by all."


def _synteny_figures(results: Results, order: Sequence[str]) -> Iterator[Figure]:
    layouts = _layouts(results)
    # Where there are too many genomes to draw, one of each arrangement goes first.
    kinds = {tuple(dict.fromkeys(_arrangement(layouts[name]))): name for name in reversed(order)}
    ranked = list(dict.fromkeys([*reversed(kinds.values()), *order]))
    drawn = set(ranked[:_MOST_DIAGRAM_ROWS])
    caption = "Each colour is a collinear block; those below the line are on the other strand."
    caption += f" {len(drawn)} of {len(order):,} genomes are shown." * (len(drawn) < len(order))
    yield Figure("blocks", caption, block_diagram({name: layouts[name] for name in order if name in drawn}))
    first, rows = ranked[0], results.aligned_rows
    for name in ranked[1 : min(max(len(kinds), 5), _MOST_DOT_PLOTS + 1)]:
        caption = f"{name} (up) against {first}"
        plot = dot_plot(layouts[first], rows[first], layouts[name], rows[name], caption)
        yield Figure(f"{folder(name)[:200]}.dot-plot", caption, plot, "small")


def _arrangement(layout: Layout) -> list[tuple[int, bool]]:
    return [(piece.block, piece.reverse) for piece in sorted(layout.pieces, key=lambda piece: piece.start)]


def _layouts(results: Results) -> dict[str, Layout]:
    offsets: dict[tuple[str, str], int] = {}
    lengths: dict[str, int] = {}
    for record in results.table("align", "records.tsv"):
        offsets[record["sample"], record["record"]] = lengths.setdefault(record["sample"], 0)
        lengths[record["sample"]] += int(record["length"])
    layouts = {name: Layout(length, []) for name, length in lengths.items()}
    for row in results.table("align", "blocks.tsv"):
        offset = offsets[row["sample"], row["record"]]
        piece = Piece(
            int(row["block"]), offset + int(row["start"]), offset + int(row["end"]), row["strand"] == "-"
        )
        layouts[row["sample"]].pieces.append(piece)
    return layouts
