"""GFA 1: segments, and links with ungapped overlaps."""

from pathlib import Path

from strandline.overlap.graph import Graph, Link, Segment

_STRAND = "+-"


def write_gfa(path: Path, graph: Graph) -> None:
    names = [segment.name for segment in graph.segments]
    with path.open("w", encoding="ascii", newline="\n") as out:
        out.write("H\tVN:Z:1.0\n")
        for segment in graph.segments:
            tags = [f"LN:i:{len(segment.sequence)}", f"dp:f:{segment.depth:.2f}"]
            if segment.reads:
                tags.append(f"rd:i:{segment.reads}")
            if segment.weakest:
                tags.append(f"wk:i:{segment.weakest}")
            print("S", segment.name, segment.sequence, *tags, sep="\t", file=out)
        for link in graph.links:
            source = names[link.source], _STRAND[link.source_reverse]
            target = names[link.target], _STRAND[link.target_reverse]
            print("L", *source, *target, f"{link.overlap}M", sep="\t", file=out)


def read_gfa(path: Path) -> Graph:
    """A file that `write_gfa` wrote. An empty file, as a failed stage leaves, is an empty graph."""
    rows = [line.split("\t") for line in path.read_text(encoding="ascii").splitlines()]
    segments = [_segment(*row[1:]) for row in rows if row[0] == "S"]
    index = {segment.name: number for number, segment in enumerate(segments)}
    links = [
        Link(index[row[1]], row[2] == "-", index[row[3]], row[4] == "-", int(row[5].removesuffix("M")))
        for row in rows
        if row[0] == "L"
    ]
    return Graph(segments, links)


def _segment(name: str, sequence: str, *tags: str) -> Segment:
    values = {tag[:2]: tag[5:] for tag in tags}
    return Segment(
        name, sequence, float(values.get("dp", 0)), int(values.get("rd", 0)), int(values.get("wk", 0))
    )
