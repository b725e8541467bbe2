"""A form of each genome that depends on its bases alone, not on names, order, strand or origin.

All later steps see only this form, so the same genomes give the same alignment however they came.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from strandline.multiple.genomes.stretch import Genome, Molecule, Stretch
from strandline.strings.encoding import encode
from strandline.strings.kmers import kmer_hashes

_WORD = 21
_TIES_TRIED = 64  # more copies than this of the least word mean a periodic sequence, where any will do


def distinct_genomes(samples: Iterable[Sequence[Molecule]], stranded: bool = True) -> list[list[Genome]]:
    """Each distinct genome's copies, which read alike stretch for stretch."""
    copies: dict[tuple[tuple[int, str, bool], ...], list[Genome]] = {}
    for molecules in sorted(samples, key=lambda molecules: molecules[0].sample):
        views = [_canonical(molecule) if stranded else molecule.whole() for molecule in molecules]
        keys = [(-view.length, view.text, view.molecule.circular) for view in views]
        order = sorted(range(len(views)), key=keys.__getitem__)
        copies.setdefault(tuple(sorted(keys)), []).append([views[index] for index in order])
    return [copies[key] for key in sorted(copies)]


def in_copy(stretch: Stretch, genome: Genome, copy: Genome) -> Stretch:
    """The stretch of `copy` that corresponds to this stretch of `genome`."""
    if copy is genome:
        return stretch
    view, twin = next(pair for pair in zip(genome, copy) if pair[0].molecule is stretch.molecule)
    start = view.offset_of(stretch.start + (stretch.length - 1 if view.reverse else 0))
    part = twin.part(start, start + stretch.length)
    return part if stretch.reverse == view.reverse else part.flipped()


def _canonical(molecule: Molecule) -> Stretch:
    # The strand with more A than T is the customary one of most mitochondria and RNA viruses.
    text, forward = molecule.text, molecule.whole()
    skew = text.count("A") - text.count("T") or text.count("C") - text.count("G")
    views = [forward] * (skew >= 0) + [forward.flipped()] * (skew <= 0)
    if molecule.circular:
        views = [view.rolled(origin) for view in views for origin in _least_words(view.text)]
    return min(views, key=lambda view: view.text)


def _least_words(circle: str) -> list[int]:
    k = min(_WORD, len(circle))
    hashes = kmer_hashes(encode(circle + circle[: k - 1]), k)
    return np.flatnonzero(hashes == hashes.min())[:_TIES_TRIED].tolist()
