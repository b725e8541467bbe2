"""Cutting poor stretches and adapters from the ends of long reads."""

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import kernel
from strandline.overlap.noisy.long_reads import NO_QUALITY, LongReads
from strandline.strings.encoding import UNKNOWN, encode, reverse_complement
from strandline.strings.kmers import NO_KMER, canonical_kmers

SHORTEST_READ = 100

_ERROR_OF = 0.1 ** (np.arange(256) / 10)
_TOLERATED_ERROR = 0.1
_TIMES_USUAL_ERROR = 2.5

_KITS = (
    "AATGTACTTCGTTCAGTTACGTATTGCT",  # nanopore ligation
    "ATCTCTCTCAACAACAACAACGGAGGAGGAGGAAAAGAGAGAGAT",  # PacBio SMRTbell
)
_K = 13
_ADAPTER_ZONE = 150  # bases from a read's end in which adapters, barcodes and vector lie
_END_ZONE = 250  # the rest of this shows how common the insert's own k-mers are at ends
_LEARNT_FROM = 2000  # reads
_LEAST_SHARE = 0.03
_LEAST_READS = 5
_TIMES_INSERT = 3


def trim_poor_ends(reads: LongReads) -> LongReads:
    """Keep each read's best stretch, by Mott's rule. What counts as poor follows the sample's scores."""
    sample = reads.qualities[:: 1 + reads.bases // 100_000]
    sample = sample[sample != NO_QUALITY]
    # One score for every base is a placeholder, and says nothing.
    if not len(sample) or sample.min() == sample.max():
        unscored = LongReads(reads.sequences, np.full_like(reads.qualities, NO_QUALITY), reads.weights)
        return unscored.select(reads.lengths >= SHORTEST_READ)
    limit = max(_TOLERATED_ERROR, _TIMES_USUAL_ERROR * _ERROR_OF[int(np.median(sample))])
    starts, ends = np.zeros((2, len(reads)), np.int64)
    _best_stretches(reads.qualities, reads.sequences.offsets, limit - _ERROR_OF, starts, ends)
    return _cut(reads, starts, ends)


def trim_adapters(reads: LongReads) -> LongReads:
    """Cut each end past its adapter, found by the k-mers of known kits and those learnt from the reads."""
    is_adapter = np.zeros(4**_K + 1, np.bool_)
    is_adapter[_learn_adapters(reads.select(np.arange(0, len(reads), 1 + len(reads) // _LEARNT_FROM)))] = True
    for kit in _KITS:
        is_adapter[_words(encode(kit))] = True
    cuts = _adapter_lengths(_end_words(reads, _ADAPTER_ZONE), is_adapter)
    return _cut(reads, cuts[0::2], reads.lengths - cuts[1::2])


def _adapter_lengths(words: Ints, is_adapter: Flags) -> Ints:
    """Errors may hide an adapter's last k-mers, so each k-mer is told how far the adapter usually goes on."""
    found = is_adapter[words]
    ends, columns = np.nonzero(found[:, 1:] & found[:, :-1])  # a lone k-mer turns up by chance
    innermost = np.zeros(len(words), np.int64)
    innermost[ends] = columns
    kmers, onward = words[ends, columns + 1], innermost[ends] - columns
    order = np.lexsort((onward, kmers))
    _, firsts, counts = np.unique(kmers[order], return_index=True, return_counts=True)
    onward[order] = np.repeat(onward[order][firsts + 3 * (counts - 1) // 4], counts)
    lengths = np.zeros(len(words), np.int64)
    lengths[ends] = columns + 1 + _K + onward
    return lengths


def _learn_adapters(reads: LongReads) -> Ints:
    """K-mers that keep to the ends of reads, and are far more common there than what follows them.

    A linear molecule's own end also keeps to the ends of reads, but what follows it is as common.
    """
    words = _end_words(reads, _END_ZONE)
    distinct, inverse, counts = np.unique(words, return_inverse=True, return_counts=True)
    counts[distinct == 4**_K] = 0
    seen = counts[inverse].reshape(words.shape)
    inserts = seen[:, _ADAPTER_ZONE:].max(axis=1, keepdims=True)
    stands_out: Flags = (inserts > 0) & (seen >= _TIMES_INSERT * inserts)
    votes = np.bincount(inverse.ravel()[stands_out.ravel()], minlength=len(distinct))
    likely = (votes >= max(_LEAST_READS, _LEAST_SHARE * len(reads))) & (2 * votes >= counts)
    if not likely.any():
        return distinct[likely]
    everywhere = _words(reads.sequences.codes)
    _, totals = np.unique(everywhere[np.isin(everywhere, distinct[likely], kind="table")], return_counts=True)
    return distinct[likely][3 * counts[likely] >= 2 * totals]


def _end_words(reads: LongReads, zone: int) -> Ints:
    """Rows 2i and 2i + 1 hold read i's k-mers from its start and from its end inward, up to its middle."""
    ends = np.full((2 * len(reads), zone), UNKNOWN, np.uint8)
    for index, read in enumerate(reads.sequences):
        reach = min(zone, len(read) // 2)
        ends[2 * index, :reach], ends[2 * index + 1, :reach] = (
            read[:reach],
            reverse_complement(read[len(read) - reach :]),
        )
    words = _words(np.append(ends.ravel(), np.zeros(_K - 1, np.uint8)))
    return words.reshape(ends.shape)[:, : zone - _K + 1]


def _words(codes: Codes) -> Ints:
    """Canonical k-mers as table indices, with 4 ** k for one that holds N."""
    words, _ = canonical_kmers(codes, _K)
    words[words == NO_KMER] = 4**_K
    return words.astype(np.int32)


def _cut(reads: LongReads, starts: Ints, ends: Ints) -> LongReads:
    kept = np.flatnonzero(ends - starts >= SHORTEST_READ)
    return reads.pieces(kept, starts[kept], ends[kept])


@kernel
def _best_stretches(qualities: Codes, offsets: Ints, worth: Floats, starts: Ints, ends: Ints) -> None:
    for read in range(len(offsets) - 1):
        best, running, start = 0.0, 0.0, 0
        for position in range(offsets[read + 1] - offsets[read]):
            running += worth[qualities[offsets[read] + position]]
            if running <= 0:
                running, start = 0.0, position + 1
            elif running > best:
                best, starts[read], ends[read] = running, start, position + 1
