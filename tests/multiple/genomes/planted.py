"""Genomes whose bases remember where they came from, so that any alignment of them can be marked."""

from dataclasses import dataclass

import numpy as np

from strandline.multiple.genomes.align import Options, align_genomes
from strandline.multiple.genomes.missing import missing_ranges
from strandline.multiple.genomes.orders import block_orders, compare_fragments
from strandline.multiple.genomes.stretch import Molecule, text_of
from strandline.pairwise.scoring import DNA
from strandline.strings.encoding import decode, reverse_complement


@dataclass(frozen=True)
class Dna:
    codes: np.ndarray
    ancestors: np.ndarray

    def __len__(self):
        return len(self.codes)

    def __getitem__(self, part):
        return Dna(self.codes[part], self.ancestors[part])

    def __add__(self, other):
        return Dna(np.r_[self.codes, other.codes], np.r_[self.ancestors, other.ancestors])

    def __neg__(self):
        return Dna(reverse_complement(self.codes), self.ancestors[::-1])

    def rolled(self, offset):
        return self[offset:] + self[:offset]

    @property
    def text(self):
        return decode(self.codes)


class Nature:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.made = 0

    def new(self, length):
        self.made += length
        return Dna(self.rng.integers(0, 4, length, np.uint8), np.arange(self.made - length, self.made))

    def unknown(self, length):
        return Dna(np.full(length, DNA.unknown, np.uint8), self.new(length).ancestors)

    def copy(self, dna, divergence=0.02):
        """Substitutions at this rate, and a tenth as many short indels."""
        codes, hit = dna.codes.copy(), self.rng.random(len(dna)) < divergence
        codes[hit] ^= self.rng.choice(np.array([1, 2, 2, 3], np.uint8), hit.sum())
        parts, done = [], 0
        for site in np.flatnonzero(self.rng.random(len(dna)) < divergence / 10):
            size, inserts = int(self.rng.geometric(0.4)), self.rng.random() < 0.5
            parts += [Dna(codes, dna.ancestors)[done:site], self.new(size * inserts)]
            done = max(done, site + size * (not inserts))
        parts.append(Dna(codes, dna.ancestors)[done:])
        return Dna(np.concatenate([p.codes for p in parts]), np.concatenate([p.ancestors for p in parts]))


class Aligned:
    """Aligns samples, each one Dna or a list of them, and insists that every base is accounted for."""

    def __init__(self, samples, circular=False, **options):
        self.samples = {name: dna if isinstance(dna, list) else [dna] for name, dna in samples.items()}
        molecules = [
            [Molecule(name, str(index), dna.text, circular) for index, dna in enumerate(records)]
            for name, records in self.samples.items()
        ]
        self.alignment = align_genomes(molecules, Options(**options))
        self.rows = {name: row.text for name, row in self.alignment.rows.items()}
        uses = {molecule: np.zeros(len(molecule), int) for molecule in self.alignment.molecules}
        for row in self.alignment.rows.values():
            assert row.text.replace("-", "") == text_of(row.pieces)
            for piece, _, _ in row.placed_pieces():
                uses[piece.molecule][piece.start : piece.start + piece.length] += 1
        assert all(set(counts) in ({0}, {1}) for counts in uses.values())
        assert len({len(row) for row in self.rows.values()}) == 1

    def bases(self, name):
        return self.rows[name].replace("-", "")

    def ancestors(self, name):
        row = self.alignment.rows[name]
        found = np.full(len(row.text), -1)
        found[row.columns()] = np.concatenate(
            [
                self.samples[name][int(p.molecule.name)].ancestors[p.start : p.start + p.length][
                    :: 1 - 2 * p.reverse
                ]
                for p, _, _ in row.placed_pieces()
            ]
        )
        return found

    def recall(self, first, second):
        """The share of the two samples' homologous bases that stand in one column."""
        sources = [np.concatenate([dna.ancestors for dna in self.samples[name]]) for name in (first, second)]
        ours, theirs = self.ancestors(first), self.ancestors(second)
        return len(np.unique(ours[(ours == theirs) & (ours >= 0)])) / len(np.intersect1d(*sources))

    def missing(self, name):
        return int(np.diff(missing_ranges(self.alignment.rows[name], DNA)).sum())

    def reversals(self, borrowed=None):
        compared = compare_fragments(block_orders(self.alignment, borrowed or {}))
        return {(first, second): pair.distance for first, second, pair in compared}
