"""Let all reads vote on every base and indel of the contigs, and list what a minority votes for."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strandline.arrays import Flags, Floats, Ints
from strandline.overlap.graph import Link
from strandline.overlap.reads import Reads
from strandline.strings.encoding import UNKNOWN, decode, reverse_complement
from strandline.strings.packed import Packed
from strandline.superstring.contigs import Allele, Contig
from strandline.superstring.pileup import Pileup, pile_up

_ROUNDS = 3
_FLANK = 8  # bases by which a read must pass an indel's tract on both sides to have a say
_ORIGIN = 30  # bases on each side
_FEWEST_WITNESSES = 4  # molecules that show a minor allele
_ERROR_LEAD = 10  # of a minor allele over the sample's rate of that kind of error


@dataclass(frozen=True)
class Consensus:
    contigs: list[Contig]
    alleles: list[Allele]
    changes: int
    reads_placed: int


class _Variant(NamedTuple):
    """Reads of weight `votes` have `theirs` in place of `ours`, of weight `own_votes`, out of `depth`."""

    position: int
    ours: str
    theirs: str
    votes: float
    own_votes: float
    depth: float
    witnesses: int


def call_consensus(
    drafts: list[str],
    circular: Flags,
    links: list[Link],
    reads: Reads,
    least_frequency: float,
    threads: int = 1,
) -> Consensus:
    """The ends that links overlap stay as they are, so that those overlaps remain exact."""
    held = np.zeros((len(drafts), 2), np.int64)
    for link in links:
        for end in ((link.source, 1 - link.source_reverse), (link.target, int(link.target_reverse))):
            held[end] = max(held[end], link.overlap)
    changes = 0
    for rounds_left in reversed(range(_ROUNDS)):
        pileup = pile_up(Packed.of_dna(drafts), circular, reads.short, threads)
        tallies = list(_tallies(drafts, circular, reads, pileup))
        variants = [tally.variants(least_frequency) for tally in tallies]
        winners = [_winners(found, len(draft), ends) for found, draft, ends in zip(variants, drafts, held)]
        turns = [len(tally.draft) // 2 if tally.has_indel_at_origin() else 0 for tally in tallies]
        if not rounds_left or not (any(winners) or any(turns)):
            break
        drafts = [_apply(draft, chosen) for draft, chosen in zip(drafts, winners)]
        drafts = [draft[turn:] + draft[:turn] for draft, turn in zip(drafts, turns)]
        changes += sum(map(len, winners))

    wrong = np.count_nonzero(pileup.differences[:, 2] < UNKNOWN) / max(len(reads.short.codes), 1)
    floor = max(least_frequency, min(_ERROR_LEAD * wrong / 3, 2 * least_frequency))
    alleles = [
        Allele(number, each.position, each.ours, each.theirs, each.votes / each.depth, each.depth)
        for number, found in enumerate(variants)
        for each in found
        if each.witnesses >= _FEWEST_WITNESSES and each.votes >= floor * each.depth
    ]
    contigs = [
        Contig(tally.draft, tally.circular, tally.even_coverage(ends)) for tally, ends in zip(tallies, held)
    ]
    return Consensus(contigs, alleles, changes, sum(len(tally.members) for tally in tallies))


def _winners(variants: list[_Variant], length: int, held: Ints) -> list[_Variant]:
    """The variants that beat the draft, strongest first where two touch, in the order of the contig."""
    chosen: list[_Variant] = []
    taken: set[int] = set()
    for each in sorted(
        (each for each in variants if each.votes > each.own_votes), key=lambda each: -each.votes
    ):
        covered = range(each.position, each.position + len(each.ours))
        if held[0] <= covered.start and covered.stop <= length - held[1] and taken.isdisjoint(covered):
            chosen.append(each)
            taken.update(covered)
    return sorted(chosen)


def _apply(draft: str, variants: list[_Variant]) -> str:
    pieces, done = [], 0
    for each in variants:
        pieces += [draft[done : each.position], each.theirs]
        done = each.position + len(each.ours)
    return "".join([*pieces, draft[done:]])


class _Tally:
    """The votes on one contig, from the reads `members` and their rows of `differences`."""

    def __init__(
        self, draft: str, circular: bool, reads: Reads, pileup: Pileup, members: Ints, differences: Ints
    ) -> None:
        self.draft, self.circular, self.members = draft, circular, members
        self._reads, self._pileup, self._differences = reads, pileup, differences
        self._starts, self._ends = pileup.spans.start[members], pileup.spans.end[members]
        self._longest = int((self._ends - self._starts).max(initial=0))
        self.coverage = self._cover(self._starts, self._ends, self._weights(members))

    def even_coverage(self, held: Ints) -> Floats:
        """Reads in an overlap are shared with the neighbour, so there the contig's own mean stands in."""
        coverage = self.coverage.astype(np.float32)
        mean = self.coverage.sum() / (len(coverage) - held.sum() / 2)
        coverage[: held[0]] = coverage[len(coverage) - held[1] :] = mean
        return coverage

    def has_indel_at_origin(self) -> bool:
        """Such an indel cannot be written down until the circle is turned."""
        spans = self._pileup.spans
        gaps = spans.gap[self.members[spans.shift[self.members] != 0]]
        return self.circular and int(np.count_nonzero((gaps + _ORIGIN) % len(self.draft) < 2 * _ORIGIN)) > 1

    def variants(self, least_frequency: float) -> list[_Variant]:
        """Those that may win or be listed, by position."""
        return sorted([*self._substitutions(least_frequency), *self._indels()])

    def _weights(self, numbers: Ints) -> Floats:
        weights = self._reads.weights
        return np.ones(len(numbers)) if weights is None else weights[numbers].astype(float)

    def _molecules(self, numbers: Ints) -> Ints:
        return np.where(numbers < 2 * self._reads.pairs, numbers & ~1, numbers)

    def _cover(self, starts: Ints, ends: Ints, weights: Floats) -> Floats:
        length = len(self.draft)
        size = (int(ends.max(initial=0)) // length + 1) * length
        steps = np.bincount(starts, weights, size) - np.bincount(ends, weights, size)
        return np.maximum(np.cumsum(steps).reshape(-1, length).sum(axis=0).round(6), 0)

    def _substitutions(self, least_frequency: float) -> Iterator[_Variant]:
        numbers, positions, codes = self._differences.T
        positions, weights = positions % len(self.draft), self._weights(numbers)
        sites, site_of = np.unique(positions, return_inverse=True)
        cells, shape = site_of * (UNKNOWN + 1) + codes, (len(sites), UNKNOWN + 1)
        votes = np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape)
        keys = np.sort((cells << 32 | self._molecules(numbers))[codes < UNKNOWN])
        distinct = keys[np.diff(keys, prepend=-1) != 0] >> 32
        witnesses = np.bincount(distinct, minlength=votes.size).reshape(shape)[:, :UNKNOWN]
        depths = self.coverage[sites] - votes[:, UNKNOWN]
        own, votes = (self.coverage[sites] - votes.sum(axis=1)).round(3), votes[:, :UNKNOWN]
        listed = (witnesses >= _FEWEST_WITNESSES) & (votes >= least_frequency * depths[:, None])
        for site, code in np.argwhere(listed | (votes > np.maximum(own, 0)[:, None])).tolist():
            position = int(sites[site])
            figures = (
                float(votes[site, code]),
                float(own[site]),
                float(depths[site]),
                int(witnesses[site, code]),
            )
            yield _Variant(position, self.draft[position], "ACGT"[code], *figures)

    def _indels(self) -> Iterator[_Variant]:
        """Written as in VCF, with the base before them."""
        spans = self._pileup.spans
        sites: dict[int, dict[tuple[int, str], list[int]]] = defaultdict(lambda: defaultdict(list))
        for number in self.members[spans.shift[self.members] != 0].tolist():
            shift = int(spans.shift[number])
            position = int(spans.gap[number]) % len(self.draft)
            sites[position][max(shift, 0), self._inserted(number, max(-shift, 0))].append(number)
        for position, kinds in sites.items():
            if position and max(map(len, kinds.values())) > 1:
                yield from self._indels_at(position, kinds)

    def _indels_at(self, position: int, kinds: dict[tuple[int, str], list[int]]) -> Iterator[_Variant]:
        end = max(self._tract_end(position, skipped, inserted) for skipped, inserted in kinds)
        passing = self._passing(position - _FLANK, end + _FLANK)
        depth = float(self._weights(passing).sum())
        backers = {kind: np.intersect1d(numbers, passing) for kind, numbers in kinds.items()}
        votes = {kind: float(self._weights(numbers).sum()) for kind, numbers in backers.items()}
        for (skipped, inserted), numbers in backers.items():
            witnesses = len(set(self._molecules(numbers).tolist()))
            if witnesses > 1 and "N" not in inserted:
                ours = self.draft[position - 1 : position + skipped]
                figures = votes[skipped, inserted], depth - sum(votes.values()), depth, witnesses
                yield _Variant(position - 1, ours, ours[0] + inserted, *figures)

    def _inserted(self, number: int, length: int) -> str:
        read, start = self._reads.short[number], self._pileup.spans.gap_in_read[number]
        if self._pileup.placements.reverse[number]:
            read = reverse_complement(read)
        return decode(read[start : start + length])

    def _tract_end(self, position: int, skipped: int, inserted: str) -> int:
        """How far to the right the indel could as well be written."""
        unit, end = inserted or self.draft[position : position + skipped], position
        while end < len(self.draft) and self.draft[end] == unit[(end - position) % len(unit)]:
            end += 1
        return end

    def _passing(self, start: int, end: int) -> Ints:
        """The members that cover this stretch. They are sorted by their starts."""
        found = []
        for turn in (0, len(self.draft)) if self.circular else (0,):
            first, last = np.searchsorted(self._starts, [end + turn - self._longest, start + turn + 1])
            found.append(self.members[first:last][self._ends[first:last] >= end + turn])
        return np.concatenate(found)


def _tallies(drafts: list[str], circular: Flags, reads: Reads, pileup: Pileup) -> Iterator[_Tally]:
    owners, numbers = pileup.placements.contig, np.arange(len(drafts) + 1)
    members = np.lexsort((pileup.spans.start, owners))
    member_bounds = np.searchsorted(owners[members], numbers)
    differences = pileup.differences[np.argsort(owners[pileup.differences[:, 0]], kind="stable")]
    bounds = np.searchsorted(owners[differences[:, 0]], numbers)
    for number, draft in enumerate(drafts):
        own = members[member_bounds[number] : member_bounds[number + 1]]
        yield _Tally(
            draft,
            bool(circular[number]),
            reads,
            pileup,
            own,
            differences[bounds[number] : bounds[number + 1]],
        )
