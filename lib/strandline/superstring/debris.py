"""Tell molecules from debris: the stray reads, host DNA and spoilt copies that assemble on their own."""

import numpy as np

from strandline.arrays import Flags, Floats
from strandline.strings.encoding import encode
from strandline.strings.kmers import NO_KMER, canonical_kmers
from strandline.superstring.contigs import Assembly, Contig
from strandline.superstring.string_graph import StringGraph

SHORTEST_CONTIG = 200

_SCRAP = 1000  # bases
_THIN = 0.25  # of the depth of the sample's longer contigs
_STRAY_DEPTH = 4
_BACKGROUND_SCRAP = 5000
_BACKGROUND = 0.04
_THICKET = 500  # segments
_MANY_SCRAPS = 1000
_COPIED_SHARE = 0.6
_BORROWED_SHARE = 0.3
_WHOLLY = 0.98
_SHADOW = 0.6  # of the usual depth
_WEAKEST = 0.1  # of a contig's bases
_POSITION_BITS = 29


def remove_background(graph: StringGraph) -> int:
    """Where a few deep segments stand among thousands of thin scraps, as in a skim, drop the scraps early."""
    scraps = [
        number
        for number, segment in graph.segments.items()
        if len(segment.sequence) < _BACKGROUND_SCRAP
        and segment.depth < _STRAY_DEPTH
        and graph.is_alone(number)
    ]
    deep = sum(len(each.sequence) for each in graph.segments.values() if each.depth >= _STRAY_DEPTH / _THIN)
    if len(scraps) < _MANY_SCRAPS or deep < _SCRAP:
        return 0
    for number in scraps:
        graph.remove(number)
    return len(scraps)


def remove_thickets(graph: StringGraph) -> int:
    """Drop the webs of scraps that a host's repeat families make, unless there is nothing else."""
    doomed = []
    for part in graph.components():
        scraps = [number for number in part if graph.length(2 * number) < _SCRAP]
        rest, tangled = (
            sum(graph.length(2 * number) for number in group) for group in (set(part) - set(scraps), scraps)
        )
        if len(scraps) >= _THICKET and rest < _THIN * tangled:
            doomed += scraps
    if all(graph.length(vertex) < _SCRAP for vertex in graph.arcs):
        return 0
    for number in doomed:
        graph.remove(number)
    return len(doomed)


def remove_debris(graph: StringGraph, circles: set[int]) -> int:
    """Remove the tiny segments that lead to no longer one, and the unlinked copies of longer ones."""
    tiny = [
        number
        for part in graph.components()
        if all(graph.length(2 * each) < SHORTEST_CONTIG for each in part)
        for number in part
    ]
    for number in tiny:
        graph.remove(number)
    return len(tiny) + _remove_copies(graph, circles)


def _remove_copies(graph: StringGraph, circles: set[int]) -> int:
    numbers = sorted(graph.segments, key=lambda number: -graph.length(2 * number))
    suspects = {number for number in numbers[1:] if graph.is_alone(number)} - circles
    if not suspects:
        return 0
    shares = _copied_shares([graph.segments[number].sequence for number in numbers])
    copies = [
        number for number, share in zip(numbers, shares) if number in suspects and share >= _COPIED_SHARE
    ]
    for number in copies:
        graph.remove(number)
    return len(copies)


def _copied_shares(sequences: list[str]) -> Floats:
    """The share of each sequence's bases that lie in a k-mer of an earlier sequence."""
    sizes = np.array([len(sequence) + 1 for sequence in sequences])
    k = min(int(sizes.sum()).bit_length() // 2 + 6, 17)  # so that chance matches stay rare
    words, _ = canonical_kmers(encode("N".join(sequences) + "N" * k), k)
    owners = np.repeat(np.arange(len(sequences)), sizes)
    # With its position in the low bits, a plain sort puts each k-mer's first occurrence first.
    positions = np.flatnonzero(words != NO_KMER)
    kmers, positions = np.divmod(
        np.sort(words[positions].astype(np.int64) << _POSITION_BITS | positions), 1 << _POSITION_BITS
    )
    opens = np.diff(kmers, prepend=-1) != 0
    firsts = positions[opens][np.cumsum(opens) - 1]
    starts = np.zeros(len(owners) + k, np.int32)
    starts[positions[owners[firsts] < owners[positions]] + k] = 1
    totals = np.cumsum(starts)
    return np.bincount(owners, totals[k:] > totals[:-k]) / sizes


def without_thin_scraps(assembly: Assembly) -> Assembly:
    """Drop the short, unlinked contigs that lie far thinner than the long ones.

    If the long ones are in pieces, a scrap may belong between them, as a weak amplicon does, and is
    given more benefit of the doubt.
    """
    contigs = assembly.contigs
    kept = {
        end for link in assembly.links if link.source != link.target for end in (link.source, link.target)
    }
    lengths = np.array([len(contig.sequence) for contig in contigs])
    depths = np.array([contig.depth for contig in contigs])
    closed = np.array([contig.circular for contig in contigs])
    long = lengths >= min(_SCRAP, lengths.max())
    by_depth = np.argsort(depths, kind="stable")
    bases = np.cumsum((lengths * depths * long)[by_depth])
    usual = depths[by_depth[np.searchsorted(bases, bases[-1] / 2)]]
    in_pieces = np.count_nonzero(long & ~closed & (depths >= _THIN * usual)) > 1
    thin = ~long & (depths < min(_THIN * usual, _STRAY_DEPTH if in_pieces else np.inf))
    background = (lengths < _BACKGROUND_SCRAP) & ~closed & (depths < min(_STRAY_DEPTH, _BACKGROUND * usual))
    kept.update(np.flatnonzero(~thin & ~background & ~_copies(contigs, usual)).tolist())
    return assembly.keeping(sorted(kept))


def _copies(contigs: list[Contig], usual_depth: float) -> Flags:
    """The contigs whose depth is suspect, and whose bases come largely from longer ones."""
    damning = np.array([_damning_share(contig, usual_depth) for contig in contigs])
    copies = np.zeros(len(contigs), np.bool_)
    if np.isfinite(damning).any():
        order = np.argsort([-len(contig.sequence) for contig in contigs], kind="stable")
        copies[order] = _copied_shares([contigs[number].sequence for number in order]) >= damning[order]
    return copies


def _damning_share(contig: Contig, usual_depth: float) -> float:
    """The share of copied bases at which a contig is dropped. Infinite if its depth is above suspicion."""
    if len(contig.sequence) >= _BACKGROUND_SCRAP:
        return np.inf
    # A piece of the genome in the host's DNA, such as a NUMT, borrows its depth from the genome and from
    # the host's repeats, which can even close it. Only the host's own thin reads hold those parts together.
    weakest, median = np.quantile(contig.coverage, [_WEAKEST, 0.5])
    if weakest < min(_BACKGROUND * usual_depth, _THIN * median):
        return _BORROWED_SHARE
    # Errors can close the stretch between two similar places into a ring, which gets half of their reads.
    return _WHOLLY if contig.circular and contig.depth < _SHADOW * usual_depth else np.inf
