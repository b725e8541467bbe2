"""Fitch's and Sankoff's recurrences, and the cost of moving a subtree to each branch around it.

A view sums up the part of the tree at one end of a branch, as `view[state, cell]`. Under Fitch a cell
holds a bit for each of 32 sites, set where the state is among the best. Under Sankoff a cell is one
site, and holds the least cost given that state at the branch's other end. Empty `costs` mean Fitch.
`links[node]` lists a node's neighbours, padded with -1, and `views[3 * node + k]` is the node's own side
as its k-th neighbour sees it.
"""

from strandline.arrays import Ints
from strandline.jit import inner, kernel

SITES_PER_CELL = 32
NEAR, FAR, STEPS, GAINED, LOST = range(5)
_ASIDE = LOST  # while a branch waits its turn: the subtree that the path passes by


@inner
def _view_of(links: Ints, node: int, seen_from: int) -> int:
    return 3 * node + (links[node, 1] == seen_from) + 2 * (links[node, 2] == seen_from)


@inner
def _beyond(links: Ints, node: int, seen_from: int) -> tuple[int, int]:
    slot = _view_of(links, node, seen_from) % 3
    return links[node, (slot + 1) % 3], links[node, (slot + 2) % 3]


@inner
def _find_disjoint(a: Ints, b: Ints, disjoint: Ints) -> None:
    for cell in range(len(disjoint)):
        disjoint[cell] = -1
    for state in range(len(a)):
        for cell in range(len(disjoint)):
            disjoint[cell] &= ~(a[state, cell] & b[state, cell])


@inner
def _merge(a: Ints, b: Ints, costs: Ints, merged: Ints, spare: Ints) -> None:
    states, cells = a.shape
    if len(costs) == 0:
        _find_disjoint(a, b, spare)
        for state in range(states):
            for cell in range(cells):
                x, y = a[state, cell], b[state, cell]
                merged[state, cell] = (x & y) | (spare[cell] & (x | y))
        return
    for state in range(states):
        for cell in range(cells):
            merged[state, cell] = a[state, cell] + b[state, cell]
        for below in range(states):
            cost = costs[state, below]
            for cell in range(cells):
                merged[state, cell] = min(merged[state, cell], a[below, cell] + b[below, cell] + cost)


@inner
def _price_joint(a: Ints, b: Ints, subtree: Ints, costs: Ints, spare: Ints, prices: Ints) -> None:
    """What each site pays, up to a constant, with the subtree on the branch between a and b."""
    if len(costs) == 0:
        _merge(a, b, costs, spare, prices)
        _find_disjoint(spare, subtree, prices)
        return
    for cell in range(len(prices)):
        prices[cell] = a[0, cell] + b[0, cell] + subtree[0, cell]
    for state in range(1, len(a)):
        for cell in range(len(prices)):
            prices[cell] = min(prices[cell], a[state, cell] + b[state, cell] + subtree[state, cell])


@inner
def _count_bits(bits: int) -> int:
    bits = (bits & 0x55555555) + (bits >> 1 & 0x55555555)
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333)
    return ((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24 & 0xFF


@inner
def _excess(prices: Ints, others: Ints, costs: Ints) -> int:
    """How much more the sites that pay more in `prices` than in `others` pay."""
    total = 0
    if len(costs) == 0:
        for cell in range(len(prices)):
            total += _count_bits(prices[cell] & ~others[cell])
    else:
        for cell in range(len(prices)):
            total += max(prices[cell] - others[cell], 0)
    return total


@kernel
def fill_views(links: Ints, costs: Ints, views: Ints, queue: Ints, spare: Ints) -> None:
    """Compute the inner nodes' views from the leaves': first towards leaf 0, then away from it."""
    queue[0, NEAR], queue[0, FAR] = 0, links[0, 0]
    done, count = 0, 1
    while done < count:
        near, far = queue[done, NEAR], queue[done, FAR]
        done += 1
        if links[far, 1] >= 0:
            for onward in _beyond(links, far, near):
                queue[count, NEAR], queue[count, FAR] = far, onward
                count += 1
    for step in range(-count, count):
        near, far = queue[max(step, -1 - step), NEAR], queue[max(step, -1 - step), FAR]
        node, seen_from = (far, near) if step < 0 else (near, far)
        if links[node, 1] >= 0:
            left, right = _beyond(links, node, seen_from)
            a, b = views[_view_of(links, left, node)], views[_view_of(links, right, node)]
            _merge(a, b, costs, views[_view_of(links, node, seen_from)], spare[0, 0])


@kernel
def price_moves(
    links: Ints, costs: Ints, views: Ints, subtree: int, joint: int, radius: int, spare: Ints, moves: Ints
) -> int:
    """Fill `moves` with a row for each branch within the radius, and return their number.

    The far end of `moves` is the stack of branches to visit. `spare[1 + k]` is the view back along the
    path, k steps out, without the subtree.
    """
    moving, here, there = views[_view_of(links, subtree, joint)], spare[1, 0], spare[1, 1]
    left, right = _beyond(links, joint, subtree)
    a, b = views[_view_of(links, left, joint)], views[_view_of(links, right, joint)]
    _price_joint(a, b, moving, costs, spare[0], here)
    count = 0
    for start, other in ((left, b), (right, a)):
        top = len(moves)
        near, far, steps = joint, start, 0
        while True:
            if steps < radius and links[far, 1] >= 0:
                for onward in _beyond(links, far, near):
                    top -= 1
                    moves[top, NEAR], moves[top, FAR], moves[top, STEPS] = far, onward, steps + 1
                    moves[top, _ASIDE] = links[far, 0] + links[far, 1] + links[far, 2] - near - onward
            if top == len(moves):
                break
            near, far, steps, aside = moves[top, NEAR], moves[top, FAR], moves[top, STEPS], moves[top, _ASIDE]
            top += 1
            before, behind = spare[steps] if steps > 1 else other, spare[1 + steps]
            _merge(before, views[_view_of(links, aside, near)], costs, behind, there)
            _price_joint(behind, views[_view_of(links, far, near)], moving, costs, spare[0], there)
            moves[count, NEAR], moves[count, FAR], moves[count, STEPS] = near, far, steps
            moves[count, GAINED], moves[count, LOST] = (
                _excess(here, there, costs),
                _excess(there, here, costs),
            )
            count += 1
    return count
