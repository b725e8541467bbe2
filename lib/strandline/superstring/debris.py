"""Tell molecules from debris: the stray reads, host DNA and spoilt copies that assemble on their own."""

import numpy as np

from strandline.arrays import Floats
from strandline.strings.encoding import encode
from strandline.strings.kmers import NO_KMER, canonical_kmers
from strandline.superstring.contigs import Assembly
from strandline.superstring.string_graph import StringGraph

SHORTEST_CONTIG = 200

_SCRAP = 1000  # bases; a longer contig is a molecule at any depth
_THIN = 0.1  # of the depth of the sample's longer contigs
_K = 15
_COPIED_SHARE = 0.8


def remove_debris(graph: StringGraph, circles: set[int]) -> int:
    """Of the segments that are linked to no other, remove the tiny ones and those that copy a longer one."""
    before = len(graph.segments)
    for number in [each for each in graph.segments if graph.is_alone(each)]:
        if graph.length(2 * number) < SHORTEST_CONTIG:
            graph.remove(number)
    numbers = sorted(graph.segments, key=lambda number: -graph.length(2 * number))
    suspects = {number for number in numbers[1:] if graph.is_alone(number)} - circles
    if suspects:
        shares = _copied_shares([graph.segments[number].sequence for number in numbers])
        for number, share in zip(numbers, shares):
            if number in suspects and share >= _COPIED_SHARE:
                graph.remove(number)
    return before - len(graph.segments)


def _copied_shares(sequences: list[str]) -> Floats:
    """The share of each sequence's bases that lie in a k-mer of an earlier sequence."""
    words, _ = canonical_kmers(encode("N".join(sequences) + "N" * _K), _K)
    sizes = np.array([len(sequence) + 1 for sequence in sequences])
    owners = np.repeat(np.arange(len(sequences)), sizes)
    # With its position in the low bits, a plain sort puts each k-mer's first occurrence first.
    positions = np.flatnonzero(words != NO_KMER)
    keys = np.sort(words[positions].astype(np.int64) << 32 | positions)
    positions, opens = keys & 0xFFFFFFFF, np.diff(keys >> 32, prepend=-1) != 0
    firsts = positions[opens][np.cumsum(opens) - 1]
    starts = np.zeros(len(owners) + _K, np.int32)
    starts[positions[owners[firsts] < owners[positions]] + _K] = 1
    totals = np.cumsum(starts)
    return np.bincount(owners, totals[_K:] > totals[:-_K]) / sizes


def without_thin_scraps(assembly: Assembly) -> Assembly:
    """Drop the short, unlinked contigs that lie far thinner than the long ones."""
    contigs = assembly.contigs
    kept = {
        end for link in assembly.links if link.source != link.target for end in (link.source, link.target)
    }
    lengths = np.array([len(contig.sequence) for contig in contigs])
    depths = np.array([contig.depth for contig in contigs])
    long = lengths >= min(_SCRAP, lengths.max())
    by_depth = np.argsort(depths, kind="stable")
    bases = np.cumsum((lengths * long)[by_depth])
    usual = depths[by_depth[np.searchsorted(bases, bases[-1] / 2)]]
    return assembly.keeping(sorted(kept.union(np.flatnonzero(long | (depths >= _THIN * usual)).tolist())))
