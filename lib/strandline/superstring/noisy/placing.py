"""Where reads lie on draft contigs, and the stack of reads over each window of a contig."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Ints
from strandline.overlap.noisy.long_reads import LongReads
from strandline.overlap.noisy.profile import Profile
from strandline.pairwise.hits import build_index, find_hits, rival_scores
from strandline.strings.encoding import UNKNOWN, reverse_complement
from strandline.strings.packed import Packed
from strandline.superstring.noisy.guides import ABSENT, BETWEEN, MARGIN, fill_guides
from strandline.superstring.noisy.layout import Draft

WINDOW = 2000
_FLANK = 80  # seen on each side of a window, but edited only by its neighbour
_WRAP = 400  # of a circle, repeated at each end so that reads align across the origin
_FOLLOWED = 100
_LEAST_SCORE = 40
_LEAST_OVERHANGING = 3
_LENGTH_NOISE = 0.1
_AS_GOOD = 0.4  # a rough draft has far fewer anchors than a polished copy of it
_MAX_OCCURRENCES = 50
_NOTHING = np.full(MARGIN, UNKNOWN, np.uint8)


class Window(NamedTuple):
    """`start:end` of a contig's template, and the hits that touch it."""

    contig: int
    start: int
    end: int
    hits: Ints


@dataclass(frozen=True)
class Stack:
    """Reads on a template, of which `core` is this window's own.

    `guides[r, j]` is the index in `bases` that row r has reached before column j, or ABSENT.
    """

    template: Codes
    core: slice
    guides: Ints
    bases: Codes
    qualities: Codes
    offsets: Ints  # of each row's bases
    hits: Ints  # of each row


class Placed:
    """Each stretch of a read at its best place, and again where contigs' ends overlap.

    Positions are on templates: drafts with `wraps` bases added at each end. A hit covers `starts:ends`.
    """

    def __init__(self, drafts: list[Draft], reads: LongReads, profile: Profile, threads: int) -> None:
        self.drafts, self.reads = drafts, reads
        self.wraps = [min(_WRAP, len(draft.codes) // 4) * draft.circular for draft in drafts]
        self._templates = Packed.of(
            [np.pad(draft.codes, wrap, "wrap") for draft, wrap in zip(drafts, self.wraps)]
        )
        index = build_index(self._templates, profile.k, min(profile.window, 10), _MAX_OCCURRENCES)
        hits = find_hits(
            index, reads.sequences, profile.rules._replace(min_score=_LEAST_SCORE), threads=threads
        )

        head, tail = hits.query_start, reads.lengths[hits.query] - hits.query_end
        contig_room = np.array([hits.target_start, self._templates.lengths[hits.target] - hits.target_end])
        read_room = np.where(hits.reverse, [tail, head], [head, tail])
        room = np.minimum(read_room, contig_room)
        shared = np.array([draft.shared for draft in drafts]).T + 4 * np.array(self.wraps)
        far_edge = contig_room + (hits.target_end - hits.target_start)
        is_shared = (far_edge <= (1 + _LENGTH_NOISE) * shared[:, hits.target]).any(axis=0)
        is_shared &= (room <= profile.hang).all(axis=0)
        best = np.searchsorted(hits.query, hits.query)
        is_primary = (hits.score > rival_scores(hits)) | (best == np.arange(len(hits)))
        density = hits.score / (hits.query_end - hits.query_start)
        keep = is_primary | (is_shared & (density >= _AS_GOOD * density[best]))
        self.hits, self.is_primary = hits.select(keep), is_primary[keep]

        # Only at a contig's end is a read followed past its anchors: elsewhere that may be adapter.
        lead, trail = (room * (contig_room <= _FOLLOWED))[:, keep]
        self.starts, self.ends = self.hits.target_start - lead, self.hits.target_end + trail
        self._beyond = (read_room - room)[:, keep]
        best_first = np.lexsort((-density[keep], self.hits.target))
        self.by_contig = np.split(
            best_first, np.searchsorted(self.hits.target[best_first], range(1, len(drafts)))
        )

    def windows(self, shifted: bool = False) -> Iterator[Window]:
        """Windows that tile each contig. Shifted ones have their borders elsewhere."""
        for contig, (draft, hits) in enumerate(zip(self.drafts, self.by_contig)):
            starts, ends = self.starts[hits], self.ends[hits]
            borders = range(WINDOW // 2 if shifted else WINDOW, len(draft.codes) - _FLANK, WINDOW)
            for start, end in pairwise(
                self.wraps[contig] + border for border in (0, *borders, len(draft.codes))
            ):
                yield Window(contig, start, end, hits[(starts < end) & (ends > start)])

    def stack(self, window: Window, depth: int | None = None) -> Stack:
        """The window's reads aligned to it, best first, until there are `depth` everywhere."""
        whole = self._templates[window.contig]
        first, last = max(window.start - _FLANK, 0), min(window.end + _FLANK, len(whole))
        rows = self._deep_enough(window, depth) if depth else window.hits
        guides = np.full((len(rows), last - first + 1), ABSENT, np.int32)
        bases, qualities, offset = [], [], 0
        for guide, hit in zip(guides, rows.tolist()):
            columns, reached = self._knots(hit, max(self.starts[hit], first), min(self.ends[hit], last))
            guide[columns[0] - first : columns[-1] - first] = BETWEEN
            guide[columns - first] = reached + (offset + MARGIN - reached[0])
            segment, scores = self._segment(hit, reached[0], reached[-1])
            bases += [_NOTHING, segment, _NOTHING]
            qualities += [_NOTHING, scores, _NOTHING]
            offset += len(segment) + 2 * MARGIN
        packed, template = Packed.of(bases), whole[first:last].copy()
        fill_guides(template, packed.codes, guides)
        core = slice(window.start - first, window.end - first)
        return Stack(
            template, core, guides, packed.codes, Packed.of(qualities).codes, packed.offsets[::3], rows
        )

    def overhang(self, contig: int, side: int) -> Codes:
        """What the median read has beyond a linear draft's start (side 0) or end (side 1)."""
        hits, length = self.by_contig[contig], len(self.drafts[contig].codes)
        hits = hits[self.ends[hits] == length if side else self.starts[hits] == 0]
        if len(hits) < _LEAST_OVERHANGING:
            return _NOTHING[:0]
        hit = hits[np.argsort(self._beyond[side, hits], kind="stable")[(len(hits) - 1) // 2]]
        beyond, read = self._beyond[side, hit], self.reads.lengths[self.hits.query[hit]]
        if beyond > _FOLLOWED:
            return _NOTHING[:0]
        return self._segment(hit, *((read - beyond, read) if side else (0, beyond)))[0]

    def _deep_enough(self, window: Window, depth: int) -> Ints:
        covered, chosen = np.zeros(window.end - window.start, np.int32), []
        starts = np.maximum(self.starts[window.hits] - window.start, 0).tolist()
        for hit, start, end in zip(
            window.hits.tolist(), starts, (self.ends[window.hits] - window.start).tolist()
        ):
            if covered[start:end].min() < depth:
                covered[start:end] += 1
                chosen.append(hit)
        return np.array(chosen, np.int64)

    def _knots(self, hit: int, start: int, end: int) -> tuple[Ints, Ints]:
        """The two limits and the anchors between them: their places on the template and in the read."""
        span = slice(self.hits.anchor_start[hit], self.hits.anchor_end[hit])
        target, query = self.hits.all_anchors.target[span], self.hits.all_anchors.query[span]
        low, high = target.searchsorted((start + 1, end))
        near = slice(max(low - 1, 0), high + 1)
        columns = np.concatenate([[start], target[low:high], [end]])
        return columns, columns + np.interp(columns, target[near], query[near] - target[near]).astype(
            np.int64
        )

    def _segment(self, hit: int, start: int, end: int) -> tuple[Codes, Codes]:
        low, high = self.reads.sequences.offsets[self.hits.query[hit] : self.hits.query[hit] + 2]
        if not self.hits.reverse[hit]:
            span = slice(low + start, low + end)
            return self.reads.sequences.codes[span], self.reads.qualities[span]
        span = slice(high - end, high - start)
        return reverse_complement(self.reads.sequences.codes[span]), self.reads.qualities[span][::-1]
