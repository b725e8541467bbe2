"""Carrying a chain on past its outer anchors, which in noisy reads lie far from where the match ends.

Blocks of one read are found in the other by Myers's bit-vector algorithm, until they stop fitting.
"""

from dataclasses import replace

import numpy as np

from strandline.arrays import Codes, Ints, Words
from strandline.jit import allocates, inner, kernel
from strandline.pairwise.hits import Hits
from strandline.strings.encoding import UNKNOWN
from strandline.strings.packed import Packed

_BLOCK = 64
_DRIFT = 12  # bases by which a block may lie off the diagonal
_GIVE_UP = 30  # edits beyond the allowance, since the best block


def extended(hits: Hits, reads: Packed, block_edits: int) -> Hits:
    """The hits among `reads`, lengthened as far as blocks differ by under `block_edits` on average."""
    query, target = reads.offsets[hits.query], reads.offsets[hits.target]
    query_room = hits.query_start, reads.lengths[hits.query] - hits.query_end
    target_room = hits.target_start, reads.lengths[hits.target] - hits.target_end
    query_edges = query + hits.query_start - 1, query + hits.query_end
    target_edges = target + hits.target_start - 1, target + hits.target_end
    gains = []
    for side, direction in enumerate((-1, 1)):
        walks = np.column_stack(
            [
                query_edges[side],
                np.full(len(hits), direction),
                query_room[side],
                np.where(hits.reverse, target_edges[1 - side], target_edges[side]),
                np.where(hits.reverse, -direction, direction),
                np.where(hits.reverse, target_room[1 - side], target_room[side]),
            ]
        )
        gains.append(np.zeros((2, len(hits)), np.int64))
        _walk(reads.codes, walks, block_edits, gains[-1])
    (query_left, target_left), (query_right, target_right) = gains
    return replace(
        hits,
        query_start=hits.query_start - query_left,
        query_end=hits.query_end + query_right,
        target_start=hits.target_start - np.where(hits.reverse, target_right, target_left),
        target_end=hits.target_end + np.where(hits.reverse, target_left, target_right),
    )


@kernel
@allocates
def _walk(codes: Codes, walks: Ints, block_edits: int, gains: Ints) -> None:
    """A walk is a start in `codes`, a direction and the room left, in the query and then in the target."""
    places = np.empty(UNKNOWN + 1, np.uint64)
    for index in range(len(walks)):
        walk = walks[index]
        query = target = lead = 0
        while query + _BLOCK <= walk[2] and target + _BLOCK <= walk[5] and lead > -_GIVE_UP:
            for letter in range(UNKNOWN + 1):
                places[letter] = 0
            for bit in range(_BLOCK):
                code = codes[walk[0] + walk[1] * (query + bit)]
                if code < UNKNOWN:
                    places[code if walk[1] == walk[4] else 3 - code] |= np.uint64(1) << np.uint64(bit)
            edits, target = _find_block(places, codes, walk, target)
            query += _BLOCK
            lead += block_edits - edits
            if lead > 0:
                lead, gains[0, index], gains[1, index] = 0, query, target


@inner
def _find_block(places: Words, codes: Codes, walk: Ints, target: int) -> tuple[int, int]:
    """The fewest edits with which the block ends near `target + _BLOCK`, and where it then ends."""
    one, top = np.uint64(1), np.uint64(_BLOCK - 1)
    rises, falls = ~np.uint64(0), np.uint64(0)
    edits, fewest, best_end = _BLOCK, _BLOCK, target + _BLOCK
    stop = target + _BLOCK + _DRIFT
    for position in range(target - _DRIFT if target > _DRIFT else 0, stop if stop < walk[5] else walk[5]):
        equal = places[codes[walk[3] + walk[4] * position]]
        level = (((equal & rises) + rises) ^ rises) | equal | falls
        up, down = falls | ~(level | rises), level & rises
        edits += int(up >> top != 0) - int(down >> top != 0)
        falls = (up << one) & level
        rises = (down << one) | ~((up << one) | level)
        if edits < fewest and position >= stop - 2 * _DRIFT:
            fewest, best_end = edits, position + 1
    return fewest, best_end
