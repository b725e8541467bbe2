"""Take adapters, poly-G and poor ends off short reads, and find the mates that overlap."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Ints
from strandline.jit import inner, kernel
from strandline.overlap.slices import gather
from strandline.strings.encoding import UNKNOWN, encode
from strandline.strings.packed import Packed

DOUBTFUL = 8  # added to the code of a base of low quality
LETTER = 7  # `code & LETTER` is the base without that mark
SHORTEST_READ = 25

_POOR_QUALITY = 15
_G = 2
_SHORTEST_POLY_G = 10
_MATE_PROBE = 16  # the least overlap of mates, and the bases that are compared first
_PROBE_MISMATCHES = 4
_ADAPTER_SEED = 8
_ADAPTERS = np.array(
    [
        encode("AGATCGGAAGAGCACACGTC"),  # TruSeq, first mate
        encode("AGATCGGAAGAGCGTCGTGT"),  # TruSeq, second mate
        encode("AGATCGGAAGAGCGGTTCAG"),  # early paired-end kits
        encode("CTGTCTCTTATACACATCTC"),  # Nextera, first mate
        encode("CTGTCTCTTATACACATCTG"),  # Nextera, second mate
        encode("TGGAATTCTCGGGTGCCAAG"),  # small RNA
        encode("AAGTCGGAGGCCAAGCGGTC"),  # MGI, first mate
        encode("AAGTCGGATCGTAGCCATGT"),  # MGI, second mate
    ]
)
_STARTS_ADAPTER = np.zeros(4**_ADAPTER_SEED, np.bool_)
_STARTS_ADAPTER[_ADAPTERS[:, :_ADAPTER_SEED] @ 4 ** np.arange(_ADAPTER_SEED)[::-1]] = True


@dataclass(frozen=True)
class Trimmed:
    """Reads 2i and 2i + 1 are mates, and a lone read has an empty mate. Codes may be marked DOUBTFUL.

    The mates of pair i share their last `overlaps[i]` bases, and agree on them.
    """

    reads: Packed
    overlaps: Ints


class _Cuts(NamedTuple):
    """Each read's kept stretch of the batch's codes."""

    starts: Ints
    ends: Ints


def trim(reads: Packed, qualities: Codes | None, paired: bool) -> tuple[Trimmed, dict[str, int]]:
    """The trimmed reads, and the bases that each step took off."""
    starts, ends = reads.offsets[:-1].copy(), reads.offsets[1:].copy()
    if not paired:
        starts, ends = np.column_stack([starts, ends]).ravel(), np.repeat(ends, 2)
    cuts, codes = _Cuts(starts, ends), reads.codes.copy()
    if qualities is not None and qualities.min() < qualities.max():  # one score throughout is a placeholder
        codes |= (qualities < _POOR_QUALITY) * np.uint8(DOUBTFUL)
    left = [int((ends - starts).sum())]

    def removed() -> int:
        left.append(int((ends - starts).sum()))
        return left[-2] - left[-1]

    _cut_poly_g(codes, cuts)
    figures = {"poly_g_bases": removed()}
    _cut_poor_ends(codes, cuts)
    figures["poor_bases"] = removed()
    overlaps = np.zeros(len(starts) // 2, np.int64)
    _overlap_mates(codes, cuts, np.empty(reads.longest, np.uint8), overlaps)
    _cut_adapters(codes, cuts, overlaps, _ADAPTERS, _STARTS_ADAPTER)
    figures["adapter_bases"] = removed()
    too_short = ends - starts < SHORTEST_READ
    ends[too_short] = starts[too_short]
    overlaps[too_short[::2] | too_short[1::2]] = 0
    figures["short_read_bases"] = removed()
    return Trimmed(gather(codes, starts, ends), overlaps), figures


@kernel
def _cut_poly_g(codes: Codes, cuts: _Cuts) -> None:
    """Two-colour sequencers read no signal as G, and with confidence."""
    for read in range(len(cuts.ends)):
        end, score, best, cut = cuts.ends[read], 0, 0, cuts.ends[read]
        for at in range(end - 1, cuts.starts[read] - 1, -1):
            score += 1 if codes[at] & LETTER == _G else -4
            if score > best:
                best, cut = score, at
            if score < best - 2 * 4:
                break
        if best >= _SHORTEST_POLY_G:
            cuts.ends[read] = cut


@kernel
def _cut_poor_ends(codes: Codes, cuts: _Cuts) -> None:
    """Keep the stretch that scores best, at a point for a sound base and minus three for any other."""
    for read in range(len(cuts.ends)):
        first = best_start = best_end = cuts.starts[read]
        score = best = 0
        for at in range(cuts.starts[read], cuts.ends[read]):
            score += 1 if codes[at] < UNKNOWN else -3
            if score < 0:
                first, score = at + 1, 0
            if score > best:
                best, best_start, best_end = score, first, at + 1
        cuts.starts[read], cuts.ends[read] = best_start, best_end


@kernel
def _overlap_mates(codes: Codes, cuts: _Cuts, buffer: Codes, overlaps: Ints) -> None:
    """Where mates overlap in just one way, settle their differences and cut what lies past the insert."""
    for pair in range(len(overlaps)):
        first = codes[cuts.starts[2 * pair] : cuts.ends[2 * pair]]
        second = codes[cuts.starts[2 * pair + 1] : cuts.ends[2 * pair + 1]]
        facing = buffer[: len(second)]
        for at in range(len(second)):
            facing[len(second) - 1 - at] = complement(second[at])
        insert = _insert_length(first, facing)
        if insert == 0:
            continue
        first_length, second_length = min(insert, len(first)), min(insert, len(second))
        cuts.ends[2 * pair] = cuts.starts[2 * pair] + first_length
        cuts.ends[2 * pair + 1] = cuts.starts[2 * pair + 1] + second_length
        overlaps[pair] = first_length + second_length - insert
        for at in range(insert - second_length, first_length):
            first[at] = _agreed(first[at], complement(second[insert - 1 - at]))
            second[insert - 1 - at] = complement(first[at])


@inner
def complement(code: np.uint8) -> np.uint8:
    """Keeps the DOUBTFUL mark, and N."""
    return np.uint8(code if code & UNKNOWN else code ^ 3)


@inner
def _insert_length(first: Codes, facing: Codes) -> int:
    """The one insert length under which the mates agree, or 0."""
    found = 0
    if min(len(first), len(facing)) < _MATE_PROBE:
        return 0
    for insert in range(_MATE_PROBE, len(first) + len(facing) - _MATE_PROBE + 1):
        shift = insert - len(facing)
        ours, theirs = np.uint64(max(shift, 0)), np.uint64(max(-shift, 0))
        differing = np.uint8(0)
        for at in range(_MATE_PROBE):
            step = np.uint64(at)  # unsigned indices let this loop become one vector comparison
            differing += np.uint8((first[ours + step] ^ facing[theirs + step]) & LETTER != 0)
        if differing <= _PROBE_MISMATCHES and _agree(first[ours:], facing[theirs:]):
            if found:
                return 0
            found = insert
    return found


@inner
def _agree(one: Codes, other: Codes) -> bool:
    score = 0
    for at in range(min(len(one), len(other))):
        if (one[at] ^ other[at]) & LETTER == 0:
            score += 1
        else:
            score -= 10 if (one[at] | other[at]) < UNKNOWN else 2
    return score >= max(_MATE_PROBE, min(len(one), len(other)) // 2)


@inner
def _agreed(one: np.uint8, other: np.uint8) -> np.uint8:
    if (one ^ other) & LETTER == 0:
        return np.uint8(one & other)
    if (one < UNKNOWN) == (other < UNKNOWN):
        return np.uint8((other if one & UNKNOWN else one) | DOUBTFUL)
    return min(one, other)


@kernel
def _cut_adapters(codes: Codes, cuts: _Cuts, overlaps: Ints, adapters: Codes, starts_adapter: Flags) -> None:
    for read in range(len(cuts.ends)):
        if overlaps[read // 2]:
            continue  # the insert's ends are known
        word = 0
        for at in range(cuts.starts[read], cuts.ends[read]):
            word = ((word << 2) | (codes[at] & 3)) & (len(starts_adapter) - 1)
            start = at + 1 - _ADAPTER_SEED
            seeded = starts_adapter[word] and start >= cuts.starts[read]
            if seeded and _is_adapter(codes[start : cuts.ends[read]], adapters):
                cuts.ends[read] = start
                break


@inner
def _is_adapter(tail: Codes, adapters: Codes) -> bool:
    length, fewest = min(len(tail), adapters.shape[1]), len(tail)
    for kit in range(len(adapters)):
        mismatches = 0
        for at in range(length):
            mismatches += tail[at] & LETTER != adapters[kit, at]
        fewest = min(fewest, mismatches)
    return fewest <= length // 10
