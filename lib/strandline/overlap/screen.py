"""`screen:` drops the reads of a host or vector."""

from collections.abc import Callable, Iterable

import numpy as np

from strandline.arrays import Flags
from strandline.overlap.batch import Batch
from strandline.overlap.kmer_filter import KmerFilter
from strandline.strings.kmers import kmer_hashes
from strandline.strings.packed import Packed

_K_CHOICES = (15, 17, 19, 21)  # the shortest that is rare enough finds the noisiest reads
_CHANCE_MATCH = 2e-4
_MOST_KMERS = 1 << 27  # held before sampling starts
_SPARSEST = 8
_CHUNK = 1 << 22
_SHORT_REACH, _LONG_REACH = 40, 300  # between matching k-mers of one run: errors spoil more in long reads
_HOST_SHARE = 0.5


class Screen:
    """The host is read twice, once for its size, and never held whole."""

    def __init__(self, open_host: Callable[[], Iterable[Packed]]) -> None:
        bases = sum(len(sequences.codes) for sequences in open_host())
        self.figures = {"host_bases": bases}
        k = next((k for k in _K_CHOICES if 2 * bases <= _CHANCE_MATCH * 4**k), _K_CHOICES[-1])
        sampling = min(1 << (bases // _MOST_KMERS).bit_length(), _SPARSEST)
        # Every k-mer of a read is tried when none is left out, so false answers must be rarer.
        self._host = KmerFilter.with_room(bases * (2 if sampling == 1 else 1), k, sampling)
        for sequences in open_host():
            for start in range(0, len(sequences.codes), _CHUNK):
                self._host.add(kmer_hashes(sequences.codes[start : start + _CHUNK + k - 1], k))

    def keeps(self, batch: Batch) -> Flags:
        """All but the reads, or pairs, of which half or more is the host's."""
        covered = self._host.covered(batch.reads, _LONG_REACH if batch.is_long else _SHORT_REACH)
        host, whole = (bases.reshape(-1, batch.mates).sum(axis=1) for bases in (covered, batch.reads.lengths))
        return np.repeat(host <= _HOST_SHARE * whole, batch.mates)
