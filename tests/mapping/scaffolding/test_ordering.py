"""The map and its bound against brute force."""

from itertools import pairwise, permutations

from hypothesis import given
from hypothesis import strategies as st

from strandline.mapping.scaffolding.assembly import Assembly, Contig, Overlap
from strandline.mapping.scaffolding.clones import Clone, Verdict
from strandline.mapping.scaffolding.links import Source
from strandline.mapping.scaffolding.ordering import PhysicalMap
from strandline.mapping.scaffolding.paths import paths_between

ENDS = range(6)


def rows_of(sizes):
    return st.lists(
        st.sets(st.sampled_from(ENDS), min_size=2, max_size=sizes).map(sorted).map(tuple), max_size=7
    )


def blocks(row, order):
    return sum(end in row and before not in row for before, end in pairwise([None, *order]))


def orders_for(rows):
    return [order for order in permutations(ENDS) if all(blocks(row, order) == 1 for row in rows)]


def built(rows, may_close):
    physical = PhysicalMap({0, 1, 2}, may_close)
    for row in rows:
        physical.add(Clone(Source.HYBRIDIZATION, row))
    physical.join_forced()
    return physical


@given(rows_of(4))
def test_joins_are_exactly_the_forced_neighbours_and_rejections_are_explained(rows):
    physical = built(rows, may_close=False)
    clones = physical.matrix().clones
    orders = orders_for([clone.ends for clone in clones if clone.verdict == Verdict.ACCEPTED])
    forced = set.intersection(*({frozenset(pair) for pair in pairwise(order)} for order in orders))
    assert set(map(frozenset, physical.partner.items())) == {
        pair for pair in forced if min(pair) ^ 1 != max(pair)
    }
    assert tuple(physical.matrix().order) in orders
    for clone in clones:
        if clone.verdict == Verdict.REJECTED:
            assert not orders_for([clone.ends, *(clones[row].ends for row in clone.conflict)])


@given(rows_of(3))
def test_the_bound_is_below_every_order(rows):
    matrix = built(rows, may_close=True).matrix()
    fewest = min(sum(blocks(clone.ends, order) for clone in matrix.clones) for order in permutations(ENDS))
    assert len(matrix.clones) + len(matrix.disjoint_conflicts()) <= fewest


@given(
    st.dictionaries(
        st.tuples(st.integers(0, 7), st.integers(0, 7)).map(sorted).map(tuple), st.integers(0, 4), max_size=9
    )
)
def test_paths_are_all_the_walks_within_the_range(overlaps):
    assembly = Assembly(
        [Contig(name, "A" * 10) for name in "abcd"], [Overlap(*e, n) for e, n in overlaps.items()]
    )
    gaps, expected, walks = range(-2, 12), set(), [(1, 0, ())]
    for end, walked, entries in walks:
        for entry, overlap in assembly.neighbours[end].items():
            if entry == 2 and walked - overlap in gaps:
                expected.add((entries, walked - overlap))
            if entry >= 4 and walked < 20:
                walks.append((entry ^ 1, walked - overlap + 10, (*entries, entry)))
    assert set(paths_between(assembly, (1, 2), {0, 1}, gaps)) == expected
