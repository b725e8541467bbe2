"""Mend reads by their k-mers. A base is judged against its rivals at that place, never by a global cut-off.

From its best-supported k-mer a read is walked to each end. A base that another base outvotes is
replaced. A run of replacements close together means that the read has left the known paths, by an
indel, a chimeric join or a branch of its own: they are taken back, and the read is cut there
unless it is on a branch that several reads follow and that does not come back.
"""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints, Words
from strandline.jit import in_threads, inner, kernel, tasks
from strandline.overlap.slices import gather
from strandline.overlap.spectrum import K, count_of, look_up_all
from strandline.overlap.trimming import LETTER, complement
from strandline.strings.encoding import UNKNOWN
from strandline.strings.kmers import roll
from strandline.strings.packed import Packed

# The lead that a rival needs grows with the base's own count, from twice up to this factor.
ERROR_LEAD = 20
MAJORITY_LEAD = 1

_RUN_GAP = 10  # replacements at most this far apart are one run
_LONGEST_RUN = 7  # in points: two for a sound base and one for a doubtful one
_NEARLY_ALONE = 2
_LOOK_AHEAD = 60
_REJOIN = 10  # bases in common


class _Result(NamedTuple):
    codes: Codes
    starts: Ints
    ends: Ints


def correct(reads: Packed, table: Words, lead: int = ERROR_LEAD, threads: int = 1) -> tuple[Packed, int]:
    """The mended and cut reads, in plain codes without N, and the number of bases replaced."""
    result = _Result(reads.codes & np.uint8(LETTER), reads.offsets[:-1].copy(), reads.offsets[1:].copy())
    longest = reads.longest

    def mend(task: tuple[int, int]) -> int:
        counts, strands = np.empty(longest, np.int64), np.empty((2, longest), np.uint8)
        return _correct(table, lead, reads.codes, *task, counts, strands, result)

    replaced = sum(in_threads(mend, tasks(len(reads)), threads))
    return gather(*result, threads=threads), replaced


def crosses_variant(reads: Packed, table: Words) -> Flags:
    """Whether each read has a base whose rival, between the same flanks, is too common for an error."""
    found = np.zeros(len(reads), np.bool_)
    _find_variants(table, reads.codes, reads.offsets, found)
    return found


@inner
def _outvotes(rival: int, own: int, lead: int) -> bool:
    return rival > own and rival >= own * min(own + 1, lead)


@kernel
def _correct(
    table: Words,
    lead: int,
    codes: Codes,
    first: int,
    last: int,
    counts: Ints,
    strands: Codes,
    result: _Result,
) -> int:
    replaced = 0
    for number in range(first, last):
        start, length = result.starts[number], result.ends[number] - result.starts[number]
        read, mended = codes[start : start + length], result.codes[start : start + length]
        look_up_all(table, read, counts)
        anchor, lowest = 0, counts[0] if length >= K else 0
        for at in range(length - K + 1):
            lowest = min(lowest, counts[at])
            anchor = at if counts[at] > counts[anchor] else anchor
        if length < K or counts[anchor] == 0:
            result.ends[number] = start
        elif _outvotes(counts[anchor], lowest, lead):
            result.ends[number] = start + _walk(table, lead, read, anchor + K, mended)
            flipped, flipped_mended = strands[0, :length], strands[1, :length]
            for at in range(length):
                flipped[length - 1 - at] = complement(read[at])
                flipped_mended[length - 1 - at] = complement(mended[at])
            result.starts[number] += length - _walk(table, lead, flipped, length - anchor, flipped_mended)
            for at in range(length):
                mended[at] = complement(flipped_mended[length - 1 - at])
                replaced += mended[at] != read[at] & LETTER
    return replaced


@inner
def _walk(table: Words, lead: int, read: Codes, start: int, mended: Codes) -> int:
    """Mend from `start` on, trusting the k-mer before it. Returns where the read should end."""
    at = run_start = last_replaced = start
    forward, backward = _words(mended, at)
    before, run, trusted, lonely = count_of(table, forward, backward), 0, -1, False
    while at < len(read):
        code = read[at] & LETTER
        own = _count_after(table, forward, backward, code) if code < UNKNOWN else 0
        if at != trusted and (2 * own <= before or own <= 1):
            rival, votes = _best_base(table, forward, backward)
            if _outvotes(votes, own, lead):
                if run == 0 or at - last_replaced > _RUN_GAP:
                    run, run_start = 0, at
                    lonely = code >= UNKNOWN or (own <= _NEARLY_ALONE and votes >= 4 * own)
                run, last_replaced = run + (2 if read[at] < UNKNOWN else 1), at
                code, own = rival, votes
        if code >= UNKNOWN:
            return at
        mended[at] = code
        forward, backward = roll(forward, backward, code, K)
        before, at = own, at + 1
        if run > _LONGEST_RUN:
            for undone in range(run_start, at):
                mended[undone] = read[undone] & LETTER
            at, trusted, run = run_start, run_start, 0
            forward, backward = _words(mended, at)
            if lonely or _rejoins(table, forward, backward, read[at : at + _LOOK_AHEAD]):
                return at
    return at


@inner
def _rejoins(table: Words, forward: np.uint64, backward: np.uint64, rest: Codes) -> bool:
    """Whether the rest of a read meets the commonest way on again, as it does after an indel."""
    mask = np.uint64(4**_REJOIN - 1)
    for step in range(_LOOK_AHEAD):
        base, votes = _best_base(table, forward, backward)
        if votes == 0:
            break
        forward, backward = roll(forward, backward, base, K)
        word = np.uint64(0)
        for at in range(len(rest)):
            word = (word << np.uint64(2)) | np.uint64(rest[at] & 3)
            if min(at, step) >= _REJOIN - 1 and (word ^ forward) & mask == 0:
                return True
    return False


@inner
def _words(codes: Codes, end: int) -> tuple[np.uint64, np.uint64]:
    forward = backward = np.uint64(0)
    for at in range(end - K, end):
        forward, backward = roll(forward, backward, codes[at], K)
    return forward, backward


@inner
def _count_after(table: Words, forward: np.uint64, backward: np.uint64, code: int) -> int:
    forward, backward = roll(forward, backward, code, K)
    return count_of(table, forward, backward)


@inner
def _best_base(table: Words, forward: np.uint64, backward: np.uint64) -> tuple[int, int]:
    best = most = 0
    for code in range(UNKNOWN):
        votes = _count_after(table, forward, backward, code)
        if votes > most:
            best, most = code, votes
    return best, most


@kernel
def _find_variants(table: Words, codes: Codes, offsets: Ints, found: Flags) -> None:
    middle = np.uint64(2 * (K // 2))
    for read in range(len(found)):
        for end in range(offsets[read] + K, offsets[read + 1] + 1):
            forward, backward = _words(codes, end)
            own = count_of(table, forward, backward)
            for change in range(1, UNKNOWN):
                flip = np.uint64(change) << middle
                rival = count_of(table, forward ^ flip, backward ^ flip)
                fewer = min(own, rival)
                if fewer > _NEARLY_ALONE and not _outvotes(max(own, rival), fewer, ERROR_LEAD):
                    found[read] = True
