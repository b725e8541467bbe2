from functools import cache, reduce
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.multiple.breakpoint_graph import breakpoint_graph
from strandline.multiple.reversals import compare_orders, sort_by_reversals


def flip(order, span):
    start, end = span
    return (*order[:start], *(-block for block in order[start:end][::-1]), *order[end:])


def readings(order, circular, directed=False):
    strands = {order} if directed and not circular else {order, flip(order, (0, len(order)))}
    return {each[at:] + each[:at] for each in strands for at in range(len(order) if circular else 1)}


@cache
def breadth_first(size, circular, directed):
    queue = list(readings(tuple(range(1, size + 1)), circular, directed))
    distances = dict.fromkeys(queue, 0)
    for order in queue:
        for span in combinations(range(size + 1), 2):
            if (reached := flip(order, span)) not in distances:
                distances[reached] = distances[order] + 1
                queue.append(reached)
    return distances


@st.composite
def signed_orders(draw, largest=40):
    blocks = draw(st.permutations(range(1, draw(st.integers(1, largest)) + 1)))
    return tuple(block * draw(st.sampled_from([1, -1])) for block in blocks)


def nested(outer, inner, at):
    """`outer`, with the whole of `inner` put in the place of its element number `at`."""
    pivot = outer[at]
    moved = [block + (len(inner) - 1) * (block > pivot) for block in outer]
    return [*moved[:at], *(block + pivot - 1 for block in inner), *moved[at + 1 :]]


def in_a_row(parts):
    order = []
    for part in parts:
        order += [block + len(order) for block in part]
    return order


HURDLE = [1, 3, 2, 4]
SUPERHURDLE = nested(HURDLE, HURDLE, 1)


def test_distance_of_every_order_of_six_equals_breadth_first_search():
    for order, distance in breadth_first(6, False, True).items():
        assert breakpoint_graph(order).distance == distance


@pytest.mark.parametrize(("circular", "directed"), [(False, True), (False, False), (True, False)])
@pytest.mark.parametrize("size", [1, 2, 5])
def test_every_small_order_is_sorted_by_a_shortest_scenario(size, circular, directed):
    identity = tuple(range(1, size + 1))
    for order, distance in breadth_first(size, circular, directed).items():
        pair = compare_orders(order, identity, circular, directed)
        assert pair.cycle_bound <= pair.distance == len(pair.scenario) == distance
        assert reduce(flip, pair.scenario, order) in readings(identity, circular, directed)


@given(signed_orders(), signed_orders(), st.booleans())
def test_orders_are_compared_on_their_shared_blocks(first, second, circular):
    pair, shared = compare_orders(first, second, circular), min(len(first), len(second))
    target = tuple(block for block in second if abs(block) <= shared)
    assert reduce(flip, pair.scenario, tuple(pair.source)) in readings(target, circular)
    assert len(pair.scenario) == pair.distance == compare_orders(second, first, circular).distance


@pytest.mark.parametrize(
    ("parts", "hurdles", "is_fortress"),
    [
        ([HURDLE] * 3, 3, False),
        ([SUPERHURDLE] * 2, 2, False),
        ([SUPERHURDLE] * 3, 3, True),
        ([SUPERHURDLE] * 5, 5, True),
        ([SUPERHURDLE, HURDLE, SUPERHURDLE], 3, False),
        ([SUPERHURDLE], 2, False),
    ],
)
def test_hurdles_and_fortresses_cost_one_reversal_each(parts, hurdles, is_fortress):
    order = in_a_row(parts)
    graph, scenario = breakpoint_graph(order), sort_by_reversals(order)
    assert (len(graph.hurdles), graph.is_fortress) == (hurdles, is_fortress)
    assert len(scenario) == graph.cycle_bound + hurdles + is_fortress
    assert list(reduce(flip, scenario, order)) == sorted(order)


def test_no_reversal_of_a_fortress_gains_more_than_one():
    order = in_a_row([SUPERHURDLE] * 3)
    after = {breakpoint_graph(flip(order, span)).distance for span in combinations(range(len(order) + 1), 2)}
    assert min(after) == breakpoint_graph(order).distance - 1


@given(st.lists(st.integers(0, 1000), max_size=12))
def test_any_nest_of_unoriented_components_is_sorted(places):
    order = reduce(lambda outer, at: nested(outer, HURDLE, at % len(outer)), places, HURDLE)
    scenario = sort_by_reversals(order)
    assert len(scenario) == breakpoint_graph(order).distance
    assert list(reduce(flip, scenario, order)) == sorted(order)


def test_example_of_sperschneider():
    order = [-12, 31, 34, -28, -26, 17, 29, 4, 9, -36, -18, 35, 19, 1, -16, 14, 32, 33, 22, 15, -11, -27]
    order += [-5, -20, 13, -30, -23, 10, 6, 3, 24, 21, 8, 25, 2, 7]
    graph = breakpoint_graph(order)
    assert (graph.distance, len(graph.cycles), len(sort_by_reversals(order))) == (26, 11, 26)
