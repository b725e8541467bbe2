"""Spell each run of reads that offers no choice as one segment."""

import numpy as np

from strandline.arrays import Flags, Floats, Ints, Words
from strandline.jit import kernel
from strandline.overlap.exact import Arcs
from strandline.overlap.graph import Graph, Link, Segment
from strandline.overlap.slices import gather
from strandline.overlap.spectrum import K, counts_along
from strandline.strings.encoding import decode
from strandline.strings.packed import Packed

_NONE = -1


def compact(vertices: Packed, arcs: Arcs, table: Words) -> Graph:
    """The graph of unitigs. A ring of reads becomes a segment that is linked to itself.

    A read that overlaps nothing is left out, unless its k-mers occur twice on average.
    """
    degrees = np.bincount(arcs.sources, minlength=len(vertices))
    plain = (degrees[arcs.sources] == 1) & (degrees[arcs.targets ^ 1] == 1)
    plain &= arcs.sources >> 1 != arcs.targets >> 1
    following, shared = np.full(len(vertices), _NONE), np.zeros(len(vertices), np.int64)
    following[arcs.sources[plain]] = arcs.targets[plain]
    shared[arcs.targets[plain]] = arcs.overlaps[plain]

    order, opens = np.empty(len(vertices) // 2, np.int64), np.zeros(len(vertices) // 2, np.bool_)
    _walk_runs(following, np.zeros(len(order), np.bool_), order, opens)
    bounds = np.append(np.flatnonzero(opens), len(order))
    starts = vertices.offsets[order] + np.where(opens, 0, shared[order])
    pieces = gather(vertices.codes, starts, vertices.offsets[order + 1])
    unitigs = Packed(pieces.codes, pieces.offsets[bounds])
    depths, weakest = _support(unitigs, table)

    heads, tails, reads = order[bounds[:-1]], order[bounds[1:] - 1], np.diff(bounds)
    kept = np.flatnonzero((reads > 1) | (degrees[heads ^ 1] + degrees[tails] > 0) | (depths >= 2))
    segments = [
        Segment(
            f"unitig_{number}", decode(unitigs[i]), round(float(depths[i]), 2), int(reads[i]), int(weakest[i])
        )
        for number, i in enumerate(kept.tolist(), 1)
    ]
    return Graph(segments, _links(arcs, heads[kept], tails[kept], len(vertices)))


def _support(unitigs: Packed, table: Words) -> tuple[Floats, Ints]:
    """The mean and the least count of each unitig's k-mers."""
    counts = counts_along(table, unitigs.codes)
    spans = np.column_stack([unitigs.offsets[:-1], unitigs.offsets[1:] - K + 1]).ravel()
    totals, least = np.add.reduceat(counts, spans)[::2], np.minimum.reduceat(counts, spans)[::2]
    return totals / (unitigs.lengths - K + 1), np.maximum(least, 1)


def _links(arcs: Arcs, heads: Ints, tails: Ints, vertices: int) -> list[Link]:
    """The arcs that leave one unitig's last read for another's first, each with its mirror image once."""
    forward = 2 * np.arange(len(heads))
    entered = np.full(vertices, _NONE)
    entered[heads], entered[tails ^ 1] = forward, forward + 1
    mirrored, targets = entered[arcs.sources ^ 1], entered[arcs.targets]
    between = (mirrored != _NONE) & (targets != _NONE)
    found = zip((mirrored[between] ^ 1).tolist(), targets[between].tolist(), arcs.overlaps[between].tolist())
    once = {min((one, other, overlap), (other ^ 1, one ^ 1, overlap)) for one, other, overlap in found}
    return [
        Link(one >> 1, bool(one & 1), other >> 1, bool(other & 1), overlap)
        for one, other, overlap in sorted(once)
    ]


@kernel
def _walk_runs(following: Ints, visited: Flags, order: Ints, opens: Flags) -> None:
    """List every read once, as the vertex that its run passes, and mark where each run opens."""
    filled = 0
    for read in range(len(visited)):
        if visited[read]:
            continue
        vertex = 2 * read + 1
        while following[vertex] != _NONE and following[vertex] >> 1 != read:
            vertex = following[vertex]
        vertex ^= 1
        opens[filled] = True
        while vertex != _NONE and not visited[vertex >> 1]:
            visited[vertex >> 1], order[filled] = True, vertex
            vertex, filled = following[vertex], filled + 1
