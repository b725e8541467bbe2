"""Draft contigs: the cleaned graph's paths, spelt from their reads and broken at unresolved repeats."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags
from strandline.overlap.graph import Link
from strandline.overlap.noisy.periods import period_of
from strandline.overlap.noisy.result import LongOverlaps
from strandline.strings.encoding import reverse_complement
from strandline.strings.packed import Packed
from strandline.superstring.noisy.cleaning import clean, is_sure
from strandline.superstring.noisy.read_graph import Path, ReadGraph


class Draft(NamedTuple):
    codes: Codes
    circular: bool
    shared: tuple[int, int] = (0, 0)  # bases at its start and end that linked drafts hold too


def lay_out(found: LongOverlaps) -> tuple[list[Draft], list[Link], dict[str, int]]:
    """The drafts, the links left open between them, and what each cleaning pass removed."""
    graph = ReadGraph(found)
    removed = clean(graph)
    paths = [
        _open_terminal_repeat(path, found.graph.is_blunt) for path in graph.paths(partial(is_sure, graph))
    ]
    drafts = [
        _spell(path, graph, found.reads.sequences)._replace(shared=_shared_ends(path, graph))
        for path in paths
    ]
    return drafts, _links(paths, graph), removed


def _shared_ends(path: Path, graph: ReadGraph) -> tuple[int, int]:
    head, tail = (
        max((graph.overlap(end, target) for target in graph.out[end] if not path.is_cycle), default=0)
        for end in (path.vertices[0] ^ 1, path.vertices[-1])
    )
    return head, tail


def _open_terminal_repeat(path: Path, is_blunt: Flags) -> Path:
    """A linear molecule whose ends repeat looks like a circle, with one join at which reads stop dead.

    A circle of tiled amplicons has several such joins.
    """
    vertices = path.vertices
    walls = [at for at, vertex in enumerate(vertices) if is_blunt[vertices[at - 1]] and is_blunt[vertex ^ 1]]
    if path.is_cycle and len(walls) == 1:
        return Path(vertices[walls[0] :] + vertices[: walls[0]], is_cycle=False)
    return path


def _spell(path: Path, graph: ReadGraph, reads: Packed) -> Draft:
    def oriented(vertex: int) -> Codes:
        return reverse_complement(reads[vertex >> 1]) if vertex & 1 else reads[vertex >> 1]

    steps = pairwise(path.vertices + path.vertices[:1] if path.is_cycle else path.vertices)
    pieces = [oriented(source)[: graph.out[source][target]] for source, target in steps]
    if not path.is_cycle:
        return Draft(np.concatenate([*pieces, oriented(path.vertices[-1])]), circular=False)
    codes = np.concatenate(pieces)
    # A missed overlap, or a true dimer among the molecules, can send the path round twice.
    return Draft(codes[: period_of(codes)], circular=True)


def _links(paths: list[Path], graph: ReadGraph) -> list[Link]:
    entrances = {}
    for index, path in enumerate(paths):
        if not path.is_cycle:
            entrances[path.vertices[0]], entrances[path.vertices[-1] ^ 1] = (index, False), (index, True)
    links = []
    for mirror, (index, reverse) in entrances.items():
        source = mirror ^ 1
        links += [
            Link(index, not reverse, *entrances[target], graph.overlap(source, target))
            for target in graph.out[source]
            if source <= target ^ 1
        ]
    return links
