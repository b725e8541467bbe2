"""Growing seeds into gapless matches, and sharing out the bases that several matches claim."""

import math
from typing import NamedTuple

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import allocates, inner, kernel
from strandline.pairwise.scoring import DNA, match_scoring
from strandline.strings.encoding import UNKNOWN

STOP = UNKNOWN + 1  # stands at both ends of each sequence, and on masked bases

_MATCH, _TRANSITION, _TRANSVERSION = 3, -1, -3  # mild, for genes down to about 60% identity
_NATS_PER_POINT = 0.298  # Karlin and Altschul's lambda for these scores, if all bases are equally common
_NEWTON_STEPS = 8
_DROP = 36
_SCORES = np.full((STOP + 1, STOP + 1), -2 * _DROP, np.int64)
_SCORES[:STOP, :STOP] = -1
_SCORES[:UNKNOWN, :UNKNOWN] = match_scoring(DNA, _MATCH, _TRANSVERSION, 0, 0, _TRANSITION).matrix[
    :UNKNOWN, :UNKNOWN
]


class Matches(NamedTuple):
    """Gapless local alignments. Where `reverse`, the query's position counts along its other strand."""

    query: Ints
    target: Ints
    length: Ints
    reverse: Flags
    evidence: Floats  # log odds against chance


@kernel
@allocates
def extend_seeds(query: Codes, target: Codes, seeds: Matches, least_evidence: float) -> int:
    """Replace seeds, sorted by query position, with the matches that they grow into; returns how many."""
    reached = np.zeros(len(query) + len(target), np.int32)
    counts = np.zeros((2, STOP + 1), np.int64)
    forwards = int(np.int64(1))  # a literal would compile the callee once for each direction
    found = 0
    for seed in range(len(seeds.query)):
        q, t = seeds.query[seed], seeds.target[seed]
        diagonal = t - q + len(query)
        if q < reached[diagonal]:
            continue
        ahead, gain_ahead = _best_reach(query, target, q, t, forwards, len(query))
        behind, gain_behind = _best_reach(query, target, q - 1, t - 1, -forwards, q - reached[diagonal])
        reached[diagonal] = q + ahead
        q, t, length = q - behind, t - behind, behind + ahead
        score = gain_ahead + gain_behind
        if score * _NATS_PER_POINT < least_evidence:
            continue
        evidence = score * _nats_per_point(query[q : q + length], target[t : t + length], counts)
        if evidence >= least_evidence:
            seeds.query[found], seeds.target[found], seeds.length[found] = q, t, length
            seeds.evidence[found] = evidence
            found += 1
    return found


@inner
def _best_reach(query: Codes, target: Codes, q: int, t: int, step: int, limit: int) -> tuple[int, int]:
    score = best = length = best_length = 0
    while length < limit and score > best - _DROP:
        score += _SCORES[query[q + step * length], target[t + step * length]]
        length += 1
        if score > best:
            best, best_length = score, length
    return best_length, best


@inner
def _nats_per_point(first: Codes, second: Codes, counts: Ints) -> float:
    """Lambda for these two compositions. A point is worth less where few kinds of base prevail."""
    for base in range(STOP + 1):
        counts[0, base] = counts[1, base] = 0
    for index in range(len(first)):
        counts[0, first[index]] += 1
        counts[1, second[index]] += 1
    scale = _NATS_PER_POINT
    for _ in range(_NEWTON_STEPS):
        excess = slope = 0.0
        for a in range(UNKNOWN):
            for b in range(UNKNOWN):
                pairs, odds = counts[0, a] * counts[1, b], math.exp(scale * _SCORES[a, b])
                excess += pairs * (odds - 1)
                slope += pairs * odds * _SCORES[a, b]
        if excess > 0:
            scale = max(0.0, scale - excess / slope)
    return scale


@kernel
def claim_bases(matches: Matches, query_taken: Flags, target_taken: Flags) -> None:
    """Shrink each match in turn to its longest part whose bases no earlier one has, in either sequence."""
    for match in range(len(matches.query)):
        q, t, step = matches.query[match], matches.target[match], 1
        if matches.reverse[match]:
            q, step = len(query_taken) - 1 - q, -1
        free = longest = start = 0
        for offset in range(matches.length[match]):
            free = 0 if query_taken[q + step * offset] or target_taken[t + offset] else free + 1
            if free > longest:
                longest, start = free, offset + 1 - free
        for offset in range(start, start + longest):
            query_taken[q + step * offset] = target_taken[t + offset] = True
        matches.query[match] += start
        matches.target[match] += start
        matches.length[match] = longest
