"""The genome on which the others are laid out."""

import math
from collections.abc import Mapping

import numpy as np

from strandline.multiple.genomes.stretch import Genome, bases_in
from strandline.strings.minimizers import find_minimizers
from strandline.strings.packed import Packed

_SAMPLED_WORDS = 1500
_WIDEST_WINDOW = 200
_NEARLY_AS_CENTRAL = 0.8


def central_genome(genomes: Mapping[int, Genome]) -> int:
    """Of those that share the most words with the others, the one in fewest pieces."""
    longest = max(map(bases_in, genomes.values()))
    k = max(9, math.ceil(math.log(longest, 4)) + 4)
    window = min(_WIDEST_WINDOW, 1 + longest // _SAMPLED_WORDS)
    words = [
        np.unique(find_minimizers(Packed.of_dna([stretch.text for stretch in genome]), k, window).hashes)
        for genome in genomes.values()
    ]
    vocabulary, holders = np.unique(np.concatenate(words), return_counts=True)
    shared = {
        number: int((holders[np.searchsorted(vocabulary, own)] - 1).sum())
        for number, own in zip(genomes, words)
    }
    enough = _NEARLY_AS_CENTRAL * max(shared.values())

    def rank(number: int) -> tuple[int, bool, int, int]:
        genome = genomes[number]
        return len(genome), not genome[0].molecule.circular, -shared[number], -bases_in(genome)

    return min((number for number in genomes if shared[number] >= enough), key=rank)
