"""Samples with nothing to join. They pass through without loading a compiled kernel."""

import numpy as np

from strandline.mapping.scaffolding.anchors import longest_of
from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.clones import unlinked_matrix
from strandline.mapping.scaffolding.layout import GenomeMap, alone, longest_first
from strandline.overlap.reads import Reads
from strandline.strings.encoding import encode

_WORD = 24
_STEP = 40
_REACH = 800  # from an end, for a mate to lie beyond it
_FEWEST_PAIRS = 2


def open_contigs(assembly: Assembly) -> list[int]:
    return [number for number, contig in enumerate(assembly.contigs) if not contig.circular]


def unchanged(assembly: Assembly) -> GenomeMap:
    contigs = range(len(assembly.contigs))
    scaffolds = longest_first([alone(assembly, contig) for contig in contigs])
    return GenomeMap(scaffolds, unlinked_matrix(longest_of(assembly, contigs)))


def mates_leave_both_ends(assembly: Assembly, contig: int, reads: Reads) -> bool:
    """A quick look, by a few exact words, for pairs that would close a contig into a circle."""
    text = reads.short.codes[: reads.short.offsets[2 * reads.pairs]].tobytes()
    reach = min(_REACH, assembly.length(2 * contig) // 2)
    leaving = []
    for end in (2 * contig, 2 * contig + 1):
        tail = encode(assembly.leaving(end, reach)).tobytes()
        words = [tail[stop - _WORD : stop] for stop in range(len(tail), _WORD, -_STEP)]
        places = [place for word in words for place in _occurrences(word, text)]
        leaving.append(np.searchsorted(reads.short.offsets, places, side="right") - 1)
    return len(np.intersect1d(leaving[0] ^ 1, leaving[1])) >= _FEWEST_PAIRS


def _occurrences(word: bytes, text: bytes) -> list[int]:
    places = [text.find(word)]
    while places[-1] >= 0:
        places.append(text.find(word, places[-1] + 1))
    return places[:-1]
