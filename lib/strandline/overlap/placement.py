"""Where short reads lie on contigs: exact seeds, then an ungapped comparison."""

from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.jit import in_threads, inner, kernel, tasks
from strandline.memory import prefetch
from strandline.strings.encoding import UNKNOWN
from strandline.strings.kmers import mix, roll
from strandline.strings.packed import Packed

UNPLACED = -1

_SEED = 16
_SEED_STEP = 6
_MOST_COPIES = 100  # places tried for one seed
_MOST_TRIED = 256  # places tried for one read
_MISMATCH_COST = 3
_LEAST_SCORE = 25
_AHEAD = 32  # seeds, in prefetching


class Placements(NamedTuple):
    """For each read: its contig (or UNPLACED), and where its leftmost base lies on the forward strand.

    A read may hang over either end of a linear contig, so `start` may be negative. On a circle it is
    within the contig, and the read may run on across the origin. `score` is that of the stretch that
    fits best, a point a match. A read is `unique` unless another place fits as well; among such
    places one is picked evenly, so that the copies of a repeat share its reads.
    """

    contig: Ints
    start: Ints
    reverse: Flags
    mismatches: Ints
    score: Ints
    unique: Flags


class _Index(NamedTuple):
    """The seeds of the contigs in chained buckets. A circle's text runs on past its origin."""

    codes: Codes
    offsets: Ints
    periods: Ints  # a circle's length, else 0
    owner: Ints
    head: Ints
    following: Ints


def place_reads(
    contigs: Packed, reads: Packed, circular: Flags | None = None, threads: int = 1
) -> Placements:
    """The best place of each read, on either strand. Unknown bases neither match nor mismatch."""
    longest = reads.longest
    index = _build_index(contigs, np.zeros(len(contigs), bool) if circular is None else circular, longest)
    count = len(reads)
    placements = Placements(
        contig=np.full(count, UNPLACED, np.int32),
        start=np.zeros(count, np.int32),
        reverse=np.zeros(count, np.bool_),
        mismatches=np.zeros(count, np.int32),
        score=np.zeros(count, np.int32),
        unique=np.zeros(count, np.bool_),
    )

    def place(task: tuple[int, int]) -> None:
        flipped, tried = np.empty(longest, np.uint8), np.empty(_MOST_TRIED, np.int64)
        _place(index, reads.codes, reads.offsets, *task, flipped, tried, placements)

    in_threads(place, tasks(count), threads)
    return placements


def unrolled(contigs: Packed, circular: Flags, extra: int) -> Packed:
    """The contigs, each circle running on for `extra` bases past its origin."""
    return Packed.of(
        [
            np.resize(codes, len(codes) + extra) if closed else codes
            for codes, closed in zip(contigs, circular)
        ]
    )


def _build_index(contigs: Packed, circular: Flags, longest_read: int) -> _Index:
    periods = np.where(circular, contigs.lengths, 0)
    texts = unrolled(contigs, circular, longest_read)
    owner = np.repeat(np.arange(len(texts), dtype=np.int32), texts.lengths)
    head = np.full(2 << len(texts.codes).bit_length(), -1, np.int32)
    index = _Index(texts.codes, texts.offsets, periods, owner, head, np.empty(len(owner), np.int32))
    _chain_seeds(index)
    return index


@kernel
def _chain_seeds(index: _Index) -> None:
    """`following` first holds each seed's bucket, so that the buckets can be fetched ahead."""
    head, following = index.head, index.following
    forward = backward = np.uint64(0)
    for contig in range(len(index.periods)):
        known = 0
        for end in range(index.offsets[contig], index.offsets[contig + 1]):
            forward, backward = roll(forward, backward, index.codes[end], _SEED)
            known = known + 1 if index.codes[end] < UNKNOWN else 0
            following[end] = _bucket(head, forward, backward) if known >= _SEED else -1
    for end in range(len(following)):
        prefetch(head, following[min(end + _AHEAD, len(following) - 1)])
        bucket = following[end]
        if bucket >= 0:
            following[end] = head[bucket]
            head[bucket] = end


@inner
def _bucket(head: Ints, forward: np.uint64, backward: np.uint64) -> np.int64:
    return np.int64(mix(min(forward, backward)) >> np.uint64(1)) & (len(head) - 1)


@kernel
def _place(
    index: _Index,
    codes: Codes,
    offsets: Ints,
    first: int,
    last: int,
    buffer: Codes,
    tried: Ints,
    out: Placements,
) -> None:
    for number in range(first, last):
        read = codes[offsets[number] : offsets[number + 1]]
        flipped = buffer[: len(read)]
        for at in range(len(read)):
            code = read[np.uint64(len(read) - 1 - at)]
            flipped[at] = code ^ 3 if code < UNKNOWN else UNKNOWN
        _place_read(index, number, read, flipped, tried, out)


@inner
def _place_read(
    index: _Index, number: int, read: Codes, flipped: Codes, tried: Ints, out: Placements
) -> None:
    forward = backward = np.uint64(0)
    known = tries = ties = 0
    for end in range(len(read)):
        forward, backward = roll(forward, backward, read[end], _SEED)
        known = known + 1 if read[end] < UNKNOWN else 0
        if known < _SEED or (known - _SEED) % _SEED_STEP:
            continue
        hit, copies = index.head[_bucket(index.head, forward, backward)], 0
        while hit >= 0 and copies < _MOST_COPIES and tries < len(tried):
            word = _word_ending_at(index.codes, hit)
            if word in (forward, backward):
                reverse = word != forward
                contig = index.owner[hit]
                start = hit - index.offsets[contig] - (len(read) + _SEED - 2 - end if reverse else end)
                if index.periods[contig]:
                    start %= index.periods[contig]
                tried[tries] = (np.int64(contig) << 33) + 2 * start + reverse
                if _is_new(tried, tries):
                    tries += 1
                    text = index.codes[index.offsets[contig] : index.offsets[contig + 1]]
                    score, mismatches = _compare(flipped if reverse else read, text, start)
                    if score >= max(out.score[number], _LEAST_SCORE):
                        ties = ties + 1 if score == out.score[number] else 1
                        if mix(np.uint64(number * _MOST_TRIED + ties)) % np.uint64(ties) == 0:
                            out.contig[number], out.start[number], out.reverse[number] = (
                                contig,
                                start,
                                reverse,
                            )
                            out.score[number], out.mismatches[number] = score, mismatches
            hit, copies = index.following[hit], copies + 1
        # A place as good as the best loses no more points, and so would have shown one of the seeds so far.
        if len(read) - out.score[number] <= (_MISMATCH_COST + 1) * ((end + 1) // (_SEED + _SEED_STEP)):
            break
    out.unique[number] = ties == 1


@inner
def _word_ending_at(codes: Codes, end: int) -> np.uint64:
    word = np.uint64(0)
    for at in range(end + 1 - _SEED, end + 1):
        word = (word << np.uint64(2)) | np.uint64(codes[at])
    return word


@inner
def _is_new(tried: Ints, last: int) -> bool:
    earlier = 0
    while tried[earlier] != tried[last]:
        earlier += 1
    return earlier == last


@inner
def _compare(read: Codes, text: Codes, start: int) -> tuple[int, int]:
    """The score of the best stretch on this diagonal, and the mismatches along all of it."""
    first, last = max(0, -start), min(len(read), len(text) - start)
    ours, theirs = read[first:last], text[start + first : start + last]
    mismatches = 0
    for at in range(len(ours)):
        mismatches += (ours[at] != theirs[at]) & ((ours[at] | theirs[at]) < UNKNOWN)
    if mismatches == 0:
        return len(ours), 0
    best = score = 0
    for at in range(len(ours)):
        differs = (ours[at] != theirs[at]) & ((ours[at] | theirs[at]) < UNKNOWN)
        score = max(score + (-_MISMATCH_COST if differs else 1), 0)
        best = max(best, score)
    return best, mismatches
