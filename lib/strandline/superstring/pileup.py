"""How placed reads differ from their contigs. A read may have one indel; ill-fitting ends are clipped."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.jit import in_threads, inner, kernel, tasks
from strandline.overlap.placement import UNPLACED, Placements, place_reads, unrolled
from strandline.overlap.slices import gather
from strandline.strings.encoding import UNKNOWN
from strandline.strings.packed import Packed

_LONGEST_INDEL = 24
_MISMATCH_COST = 3
_INDEL_COST = 6
_END_BONUS = 6  # so that a variant near a read's end is not clipped
_PROBE = 8


class Spans(NamedTuple):
    """For each read: the stretch of its contig that it covers, and its indel if `shift` is not 0.

    At contig position `gap`, a positive shift skips that many bases. A negative one inserts the
    bases that start at `gap_in_read`, counted along the contig's strand.
    """

    start: Ints
    end: Ints
    shift: Ints
    gap: Ints
    gap_in_read: Ints


@dataclass(frozen=True)
class Pileup:
    """`differences` has a row of read, position and code for each mismatch and each N.

    Positions on a circle may run past its length.
    """

    placements: Placements
    spans: Spans
    differences: Ints


def pile_up(contigs: Packed, circular: Flags, reads: Packed, threads: int = 1) -> Pileup:
    placements = place_reads(contigs, reads, circular, threads)
    texts = unrolled(contigs, circular, reads.longest + _LONGEST_INDEL)
    spans = Spans(*np.zeros((len(Spans._fields), len(reads)), np.int32))

    def compare(task: tuple[int, int]) -> Ints:
        numbers = task[0] + np.flatnonzero(placements.contig[slice(*task)] != UNPLACED)
        turned = gather(
            reads.codes, reads.offsets[numbers], reads.offsets[numbers + 1], placements.reverse[numbers]
        )
        found = np.empty((len(turned.codes), 3), np.int32)
        count = _compare(
            texts.codes, texts.offsets, turned.codes, turned.offsets, numbers, placements, spans, found
        )
        return found[:count].copy()

    differences = in_threads(compare, tasks(len(reads)), threads)
    return Pileup(placements, spans, np.concatenate([np.empty((0, 3), np.int32), *differences]))


@kernel
def _compare(
    texts: Codes,
    text_offsets: Ints,
    codes: Codes,
    offsets: Ints,
    numbers: Ints,
    placed: Placements,
    spans: Spans,
    found: Ints,
) -> int:
    count = 0
    for index, number in enumerate(numbers):
        read, contig = codes[offsets[index] : offsets[index + 1]], placed.contig[number]
        text = texts[text_offsets[contig] : text_offsets[contig + 1]]
        left, shift, split = placed.start[number], 0, 0
        first, last = max(0, -left), min(len(read), len(text) - left)
        if placed.mismatches[number]:
            whole = last - first - (_MISMATCH_COST + 1) * placed.mismatches[number]
            if placed.score[number] > whole + _MISMATCH_COST:
                left, shift, split = _best_indel(read, text, left, placed.score[number])
            first, last = _clip(read, text, left, shift, split)
        for at in range(first, last):
            position = left + at + (shift if at >= split else 0)
            if not split <= at < split - shift and read[at] != text[position]:
                found[count, 0], found[count, 1], found[count, 2] = number, position, read[at]
                count += 1
        spans.start[number] = max(left + first + (shift if first >= split else 0), 0)
        spans.end[number] = left + last + (shift if last > split else 0)
        if first < split and split + max(-shift, 0) < last:
            spans.shift[number], spans.gap[number], spans.gap_in_read[number] = shift, left + split, split
    return count


@inner
def _points(code: np.uint8, text: Codes, position: int) -> int:
    if not 0 <= position < len(text) or code >= UNKNOWN:
        return 0
    return 1 if code == text[position] else -_MISMATCH_COST


@inner
def _best_indel(read: Codes, text: Codes, diagonal: int, to_beat: int) -> tuple[int, int, int]:
    """The diagonal before the indel, its shift, and its leftmost place in the read."""
    best, answer = to_beat + _INDEL_COST - _END_BONUS, (diagonal, 0, 0)
    for choice in range(4 * _LONGEST_INDEL):
        shift = (choice // 4 + 1) * (1 if choice & 1 else -1)
        left, inserted = diagonal - (shift if choice & 2 else 0), max(-shift, 0)
        # The far end of the read must fit the new diagonal. That rules out nearly all of them.
        probe, probed, score = (0, left, 0) if choice & 2 else (len(read) - _PROBE, left + shift, 0)
        for at in range(probe, probe + _PROBE):
            score += _points(read[at], text, probed + at)
        if score <= 0:
            continue
        score = 0
        for at in range(inserted, len(read)):
            score += _points(read[at], text, left + shift + at)
        for split in range(1, len(read) - inserted):
            score += _points(read[split - 1], text, left + split - 1)
            score -= _points(read[split - 1 + inserted], text, left + shift + split - 1 + inserted)
            if score > best + (0 if answer[1] else _END_BONUS // 2):
                best, answer = score, (left, shift, split)
    return answer


@inner
def _clip(read: Codes, text: Codes, left: int, shift: int, split: int) -> tuple[int, int]:
    """The stretch of the read that scores best and lies on the contig."""
    first, score = 0, _END_BONUS
    best, best_first, best_last = 0, 0, 0
    for at in range(len(read)):
        if split <= at < split - shift:
            continue
        position = left + at + (shift if at >= split else 0)
        score += _points(read[at], text, position)
        if position < 0 or position >= len(text):
            first, score = at + 1, _END_BONUS
        elif score < 0:
            first, score = at + 1, 0
        elif score + _END_BONUS * (at == len(read) - 1) > best:
            best, best_first, best_last = score, first, at + 1
    return best_first, best_last
