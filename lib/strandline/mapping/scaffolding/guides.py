"""Contigs along guides: the long reads, or the sequences of a relative."""

from typing import NamedTuple

import numpy as np

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.links import Sighting
from strandline.pairwise.chaining import ChainRules
from strandline.pairwise.hits import Index, build_index, find_hits, rival_scores
from strandline.strings.packed import Packed

_LARGEST_SMALL_GENOME = 500_000  # up to here, short seeds seldom match by chance
_RULES = ChainRules(max_gap=2000, skip_cost=0.02)
_OUTSCORED = 0.95  # of a rival's score


class Match(NamedTuple):
    """A guide enters a contig by `entry`. `before` and `after` are the contig's bases outside the match."""

    guide: int
    start: int
    end: int
    entry: int
    before: int
    after: int
    score: float

    @property
    def span(self) -> int:
        return self.end - self.start

    def up_to(self, following: "Match") -> tuple[tuple[int, int], Sighting]:
        """The two ends that face each other, the lower first, and the stretch between them from that one."""
        first, second = self.entry ^ 1, following.entry
        sighting = Sighting(self.guide, self.end + self.after, following.start - following.before)
        return ((first, second), sighting) if first < second else ((second, first), sighting.turned())


def index_contigs(assembly: Assembly) -> Index:
    contigs = Packed.of_dna([contig.sequence for contig in assembly.contigs])
    k, window = (13, 5) if len(contigs.codes) <= _LARGEST_SMALL_GENOME else (15, 10)
    return build_index(contigs, k, window)


def find_matches(index: Index, guides: Packed, threads: int) -> list[Match]:
    """The contig that best fits each stretch of each guide, in order along the guides."""
    hits = find_hits(index, guides, _RULES, keep_anchors=False, threads=threads)
    hits = hits.select(hits.score >= _OUTSCORED * rival_scores(hits))
    head, tail = hits.target_start, np.diff(index.offsets)[hits.target] - hits.target_end
    columns = (
        hits.query,
        hits.query_start,
        hits.query_end,
        2 * hits.target + hits.reverse,
        np.where(hits.reverse, tail, head),
        np.where(hits.reverse, head, tail),
        hits.score,
    )
    return sorted(map(Match, *(column.tolist() for column in columns)))
