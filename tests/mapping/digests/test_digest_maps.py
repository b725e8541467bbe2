import random
from itertools import accumulate, combinations, pairwise, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.mapping.digests import double, partial
from strandline.mapping.digests.double import double_digest
from strandline.mapping.digests.partial import partial_digest

LIMIT = 1000


def distances(sites):
    return sorted(b - a for a, b in combinations(sorted(sites), 2))


def cut(sites, length, circular):
    sites = sorted(set(sites))
    return [b - a for a, b in pairwise([*sites, sites[0] + length] if circular else [0, *sites, length])]


def up_to_mirror(pieces):
    return min(tuple(pieces), tuple(pieces)[::-1])


def up_to_symmetry(first, second, length, circular):
    """One form for two sets of sites, their mirror image and their rotations."""
    return min(
        tuple(tuple(sorted((way * site - origin) % length for site in sites)) for sites in (first, second))
        for way in (1, -1)
        for origin in (range(length) if circular else [0])
    )


def sites_of(found):
    ends = [round(end) for end in accumulate(found.pieces)]
    return [[end for end, cutter in zip(ends, found.cutters) if cutter & enzyme] for enzyme in (1, 2)]


def measured(lengths, tolerance, rng):
    return [length / (1 + rng.uniform(-tolerance, tolerance)) for length in lengths]


@given(st.sets(st.integers(1, 17), min_size=1, max_size=5), st.booleans())
def test_partial_digest_against_all_sets_of_sites(sites, spoilt):
    lengths = distances({0, *sites})
    lengths[0] += spoilt
    end = max(lengths)
    candidates = ([0, *inner, end] for inner in combinations(range(1, end), len(sites) - 1))
    expected = {
        up_to_mirror(cut(each[1:-1], end, False)) for each in candidates if distances(each) == sorted(lengths)
    }
    found = partial_digest(lengths, 0, LIMIT)
    assert found.complete
    assert sorted(up_to_mirror(each.pieces) for each in found.maps) == sorted(expected)


def test_homometric_sets_are_both_listed():
    found = partial_digest(distances([0, 1, 4, 10, 12, 17]), 0, LIMIT)
    assert {up_to_mirror(each.pieces) for each in found.maps} == {(1, 3, 6, 2, 5), (1, 7, 3, 2, 4)}


@pytest.mark.parametrize("seed", range(10))
def test_partial_digest_with_errors_finds_the_planted_map(seed):
    rng = random.Random(seed)
    pieces = [rng.randint(500, 9000) for _ in range(7)]
    found = partial_digest(measured(distances(accumulate(pieces, initial=0)), 0.02, rng), 0.02, LIMIT)
    assert found.complete
    assert all(each.error <= 0.02 for each in found.maps)
    ways = [way for each in found.maps for way in (each.pieces, each.pieces[::-1])]
    assert any(way == pytest.approx(pieces, rel=0.08) for way in ways)


def test_errors_may_not_add_up():
    assert not partial_digest([100, 100, 212], 0.02, LIMIT).maps
    assert partial_digest([100, 100, 212], 0.03, LIMIT).maps[0].error == pytest.approx(12 / 412)


@given(*[st.sets(st.integers(1, 13), min_size=1, max_size=3)] * 2, st.booleans())
def test_double_digest_against_all_orders(first, second, circular):
    length = 14
    a, b, both = (cut(sites, length, circular) for sites in (first, second, first | second))
    expected = set()
    for one in set(permutations(a)):
        for other in set(permutations(b)):
            for shift in range(length) if circular else [0]:
                sites = [
                    {end % length for end in accumulate(order, initial=by)}
                    for order, by in ((one, 0), (other, shift))
                ]
                sites = sites if circular else [each - {0} for each in sites]
                if sorted(cut(sites[0] | sites[1], length, circular)) == sorted(both):
                    expected.add(up_to_symmetry(*sites, length, circular))
    found = double_digest(a, b, both, circular, 0, LIMIT)
    assert found.complete
    assert sorted(up_to_symmetry(*sites_of(each), length, circular) for each in found.maps) == sorted(
        expected
    )


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_double_digest_with_errors_finds_the_planted_map(seed, circular):
    rng = random.Random(seed)
    sites = rng.sample(range(1, 40), 5)
    lanes = [measured(cut(each, 40, circular), 0.005, rng) for each in (sites[:3], sites[3:], sites)]
    found = double_digest(*lanes, circular, 0.005, LIMIT)
    planted = up_to_symmetry(sites[:3], sites[3:], 40, circular)
    assert planted in [up_to_symmetry(*sites_of(each), 40, circular) for each in found.maps]
    assert not double_digest(*lanes, circular, 0, LIMIT).maps


@pytest.mark.parametrize(
    ("lengths", "maps"),
    [
        ([2, 2, 3, 7, 8, 9, 10, 11, 12, 17, 18, 19, 21, 26, 29], []),
        ([3, 6, 8, 10, 11, 14, 16, 17, 24, 27], [(3, 8, 6, 10)]),
        ([2, 3, 7, 8, 9, 9, 10, 11, 12, 17, 18, 19, 21, 26, 29], [(3, 7, 2, 9, 8)]),
    ],
)
def test_textbook_partial_digests(lengths, maps):
    assert [up_to_mirror(each.pieces) for each in partial_digest(lengths, 0, LIMIT).maps] == maps


@pytest.mark.parametrize(
    ("first", "second", "both", "with_mirror_images"),
    [
        ([5, 10, 7, 16], [8, 4, 13, 13], [3, 3, 3, 4, 5, 7, 13], 2),
        ([3, 8, 6, 10], [4, 5, 11, 7], [1, 2, 3, 3, 5, 6, 7], 32),
        ([4, 5, 7, 8, 12], [3, 9, 6, 10, 4, 4], [1, 2, 3, 3, 4, 4, 4, 4, 5, 6], 632),
    ],
)
def test_textbook_double_digests(first, second, both, with_mirror_images):
    found, length = double_digest(first, second, both, False, 0, LIMIT), sum(both)
    assert 2 * len(found.maps) == with_mirror_images
    sites = [list(accumulate(order[:-1])) for order in (first, second)]
    given_order = up_to_symmetry(*sites, length, False)
    assert given_order in [up_to_symmetry(*sites_of(each), length, False) for each in found.maps]


@pytest.mark.parametrize(("limit", "complete"), [(15, False), (16, True)])
def test_the_list_says_when_it_is_cut_short(limit, complete):
    found = double_digest([3, 8, 6, 10], [4, 5, 11, 7], [1, 2, 3, 3, 5, 6, 7], False, 0, limit)
    assert (len(found.maps), found.complete) == (limit, complete)


def test_a_search_that_runs_out_says_so(monkeypatch):
    for module in (double, partial):
        monkeypatch.setattr(module, "_MOST_STEPS", 3)
    assert not double_digest([3, 8, 6, 10], [4, 5, 11, 7], [1, 2, 3, 3, 5, 6, 7], False, 0, LIMIT).complete
    assert not partial_digest([3, 6, 8, 10, 11, 14, 16, 17, 24, 27], 0, LIMIT).complete
