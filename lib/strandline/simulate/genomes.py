"""Circular genomes that evolve down a random tree."""

from dataclasses import dataclass

import numpy as np

from strandline.arrays import Codes, Flags
from strandline.phylogeny.tree import Tree

REPEAT_LENGTH = 180  # longer than a read, so that only read pairs can cross a copy
ELEMENT_LENGTH = 600  # longer than an insert, so that only the map can cross a copy
_REPEAT_FAMILIES = 2
_INDELS_PER_SUBSTITUTION = 0.05
_MEAN_INDEL_LENGTH = 3


@dataclass(frozen=True)
class _Genome:
    bases: Codes
    conserved: Flags  # the repeats, which stay exact copies


def random_tree(leaves: int, branch_length: float, rng: np.random.Generator) -> Tree:
    """Joins lineages at random. The last leaf is the outgroup."""
    parents = np.full(2 * leaves - 1, -1, np.int64)
    lineages = list(range(leaves - 1))
    for node in range(leaves, 2 * leaves - 2):
        for _ in range(2):
            parents[lineages.pop(rng.integers(len(lineages)))] = node
        lineages.append(node)
    parents[[lineages[0], leaves - 1]] = len(parents) - 1
    lengths = branch_length * rng.uniform(0.5, 1.5, len(parents))
    lengths[leaves - 1] *= 4
    lengths[-1] = 0
    return Tree(parents, lengths)


def evolve(tree: Tree, length: int, rng: np.random.Generator) -> list[Codes]:
    """The leaves' genomes. A branch's length is its expected substitutions per base."""
    genomes = {tree.root: _ancestor(length, rng)}
    for node in reversed(range(tree.root)):
        genomes[node] = _mutated(genomes[int(tree.parents[node])], float(tree.lengths[node]), rng)
    return [genomes[leaf].bases for leaf in range(tree.leaf_count)]


def with_mobile_element(genome: Codes, rng: np.random.Generator) -> Codes:
    """Two copies of a new element, at sites that relatives without it span."""
    element, eighth = random_bases(ELEMENT_LENGTH, rng), len(genome) // 8
    first, second = (int(rng.integers(part * eighth, (part + 1) * eighth)) for part in (1, 5))
    return np.concatenate([genome[:first], element, genome[first:second], element, genome[second:]])


def random_bases(count: int, rng: np.random.Generator) -> Codes:
    return rng.integers(4, size=count, dtype=np.uint8)


def substituted(bases: Codes, where: Flags, rng: np.random.Generator) -> Codes:
    changed = bases.copy()
    changed[where] ^= rng.integers(1, 4, size=int(where.sum()), dtype=np.uint8)
    return changed


def _ancestor(length: int, rng: np.random.Generator) -> _Genome:
    """Repeats alternate, A B A B, so that the overlap graph alone allows more than one circle."""
    bases, conserved = random_bases(length, rng), np.zeros(length, np.bool_)
    families = [random_bases(REPEAT_LENGTH, rng) for _ in range(_REPEAT_FAMILIES)]
    spacing = length // (2 * _REPEAT_FAMILIES)
    for copy, repeat in enumerate(families * 2):
        start = copy * spacing + int(rng.integers(spacing // 4, spacing // 2))
        bases[start : start + REPEAT_LENGTH] = repeat
        conserved[start : start + REPEAT_LENGTH] = True
    return _Genome(bases, conserved)


def _mutated(parent: _Genome, rate: float, rng: np.random.Generator) -> _Genome:
    conserved = parent.conserved
    bases = substituted(parent.bases, (rng.random(len(conserved)) < rate) & ~conserved, rng)
    sites = rng.integers(len(bases), size=rng.poisson(rate * _INDELS_PER_SUBSTITUTION * len(bases)))
    for site in sorted(sites.tolist(), reverse=True):
        size = int(rng.geometric(1 / _MEAN_INDEL_LENGTH))
        if conserved[site : site + size].any():
            continue
        added, end = (random_bases(size, rng), site) if rng.random() < 0.5 else (bases[:0], site + size)
        bases = np.concatenate([bases[:site], added, bases[end:]])
        conserved = np.concatenate([conserved[:site], np.zeros(len(added), np.bool_), conserved[end:]])
    return _Genome(bases, conserved)
