"""From exact fragments to one superstring, the place of each fragment in it, and a bound on its length."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, compress
from typing import Any

import numpy as np

from strandline.arrays import Flags, Ints
from strandline.errors import TooLittleData
from strandline.superstring.strings.cover_bound import price_ends
from strandline.superstring.strings.index import NONE, Index, build_index
from strandline.superstring.strings.joining import Chain, chain_of, cycle_cover, greedy, merge_cycles
from strandline.superstring.strings.reduction import find_hosts
from strandline.superstring.strings.strands import strand_turner

log = logging.getLogger(__name__)

MOST_FOR_EXACT = 500
_SEARCH_STEPS = {"auto": 1e10, "exact": 2e11}


@dataclass(frozen=True)
class Solution:
    """The best chain through a substring-free set. Lengths are those of superstrings."""

    chain: Chain
    method: str
    lengths: dict[str, int]  # by each method tried
    cover_bound: int
    lower_bound: int
    certificate: dict[str, Any]


@dataclass(frozen=True)
class Superstring:
    """Fragment i, or its other strand if `reverse[i]`, lies at `starts[i]`.

    `core[i]` is its number in the substring-free set, which the certificate follows, or NONE if it is inside
    another. With both strands, the certificate's first strand of a string is the alphabetically first.
    """

    text: str
    starts: Ints
    reverse: Flags
    core: Ints
    solution: Solution


def shortest_superstring(
    fragments: Sequence[str], method: str = "auto", both_strands: bool = False
) -> Superstring:
    if not fragments:
        raise TooLittleData("The file holds no string. Give one a line, or FASTA.")
    turn = strand_turner(fragments) if both_strands else None
    # Sorting makes the result independent of the fragments' order.
    strings = sorted(sorted({*fragments, *(map(turn, fragments) if turn else ())}), key=len, reverse=True)
    hosts, offsets = find_hosts(strings)
    core = list(compress(strings, hosts == NONE))
    if turn:
        core = [each for string in core if string <= (other := turn(string)) for each in (string, other)]
    strands = 1 + both_strands
    count = len(core) // strands
    log.info("%d fragments, %d of them substring-free", len(fragments), count)
    if method == "exact" and count > MOST_FOR_EXACT:
        raise TooLittleData(
            f"The exact method takes {MOST_FOR_EXACT} substring-free strings, and there are {count:,}. "
            "Set superstring.method to auto."
        )
    solution = _solve(build_index(core), int(both_strands), method)
    log.info("lengths %s, and none can be below %d", solution.lengths, solution.lower_bound)

    text, places = _spell(core, solution.chain, both_strands)
    for string in np.flatnonzero(hosts != NONE).tolist():  # longest first, so each host has its place
        places[strings[string]] = places[strings[hosts[string]]] + int(offsets[string])
    starts = np.array([places[fragment] for fragment in fragments])
    reverse = starts >= len(text)
    starts[reverse] = 2 * len(text) - starts[reverse] - [len(each) for each in compress(fragments, reverse)]
    numbers = {string: place // strands for place, string in enumerate(core)}
    return Superstring(
        text, starts, reverse, np.array([numbers.get(each, NONE) for each in fragments]), solution
    )


def _solve(index: Index, mirror: int, method: str) -> Solution:
    strands = 1 + mirror
    cover = cycle_cover(index, mirror)
    prices = price_ends(index, cover)
    most_saved, certificate = prices.most_saved(strands), prices._asdict()
    chains = {}
    if method != "greedy":
        chains["cycle_cover"] = chain_of(merge_cycles(index, cover, mirror))
    if method != "cycle_cover" and all(chain.saved < most_saved for chain in chains.values()):
        chains["greedy"] = chain_of(greedy(index, cover, mirror))
    known = max(chains.values(), key=lambda chain: chain.saved)
    is_small = len(index.prefixes) <= MOST_FOR_EXACT * strands
    if method in _SEARCH_STEPS and is_small and known.saved < most_saved:
        from strandline.superstring.strings.exact import search_exactly  # loads the LP solver

        chains["exact"], heaviest = search_exactly(index, mirror, known, _SEARCH_STEPS[method])
        if heaviest.ceiling < most_saved:
            most_saved, certificate = heaviest.ceiling, heaviest.proof
    total = len(index.letters) // strands
    lengths = {name: total - chain.saved for name, chain in chains.items()}
    best = min(lengths, key=lengths.__getitem__)
    cover_bound = total - int(cover.overlaps.sum()) // strands
    return Solution(chains[best], best, lengths, cover_bound, total - most_saved, certificate)


def _spell(strings: list[str], chain: Chain, both_strands: bool) -> tuple[str, dict[str, int]]:
    """The superstring, and where each string starts in it; past its end, the other strand follows."""
    order, overlaps = chain.strings.tolist(), chain.overlaps.tolist()
    pieces = [strings[string][: -overlap or None] for string, overlap in zip(order, overlaps)]
    *starts, length = accumulate(map(len, pieces), initial=0)
    places = {}
    for string, start in zip(order, starts):
        if both_strands:
            places[strings[string ^ 1]] = 2 * length - start - len(strings[string])
        places[strings[string]] = start
    return "".join(pieces), places
