from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.errors import TooLittleData
from strandline.formats.hybridization import read_hybridization
from strandline.mapping.hybridization.gaps import bound_blocks, fewest_blocks
from strandline.mapping.hybridization.hamming import Table
from strandline.mapping.hybridization.solve import order_probes
from strandline.mapping.hybridization.starts import pq_order, spectral_order, splitter_order
from strandline.mapping.matrix import BinaryMatrix
from tests.mapping.brute_orders import matrix_of


def table_of(lines):
    return Table(matrix_of(lines), matrix_of([line.replace("1", "0").replace("?", "1") for line in lines]))


def blocks_of(lines, order, circular=False):
    total = 0
    for line in lines:
        tested = "".join(line[probe] for probe in order).replace("?", "")
        runs = len(tested.replace("0", " ").split())
        total += runs - (circular and runs > 1 and tested[0] == tested[-1] == "1")
    return total


def random_lines(letters):
    return (
        st.integers(1, 6)
        .flatmap(
            lambda width: st.lists(st.text(letters, min_size=width, max_size=width), min_size=1, max_size=8)
        )
        .filter(lambda lines: "1" in "".join(lines))
    )


def library(width, seed=1):
    """Clones of four and of six probes at every place, and the probes' true order."""
    hidden = np.random.default_rng(seed).permutation(width)
    clones = [hidden[max(start, 0) : start + size] for size in (4, 6) for start in range(-2, width - 1)]
    return [clone.tolist() for clone in clones], hidden.tolist()


@settings(max_examples=40)
@given(random_lines("01") | random_lines("00111?"), st.booleans())
def test_order_and_bound_against_all_permutations(lines, circular):
    fewest = min(blocks_of(lines, order, circular) for order in permutations(range(len(lines[0]))))
    found = order_probes(table_of(lines), circular, screen_chimeras=False, seed=1)
    assert sorted(found.order) == list(range(len(lines[0])))
    assert found.lower_bound == fewest == found.blocks.sum() == blocks_of(lines, found.order, circular)
    assert found.proof != {"exhaustive": True} or "?" in "".join(lines)


@settings(max_examples=25)
@given(random_lines("01").filter(lambda lines: len(set(zip(*lines))) == len(lines[0])))
def test_firm_adjacencies_are_those_of_every_best_order(lines):
    found = order_probes(table_of(lines), False, False, seed=1)
    blocks = {order: blocks_of(lines, order) for order in permutations(range(len(lines[0])))}
    assert [(each.left, each.right) for each in found.adjacencies] == list(pairwise(found.order))
    for each in found.adjacencies:
        apart = [
            count
            for order, count in blocks.items()
            if abs(order.index(each.left) - order.index(each.right)) > 1
        ]
        extra = min(apart, default=99) - found.blocks.sum()
        assert (each.verdict == "firm") == (extra > 0)
        assert each.extra_blocks in (None, extra)


def test_textbook_gap_minimisation():
    table = table_of(["11100", "01110", "10011", "11110"])
    assert table.with_zero_column().distances().tolist() == [
        [0, 3, 3, 3, 3, 1],
        [3, 0, 2, 2, 2, 2],
        [3, 2, 0, 0, 2, 4],
        [3, 2, 0, 0, 2, 4],
        [3, 2, 2, 2, 0, 2],
        [1, 2, 4, 4, 2, 0],
    ]
    found = order_probes(table, False, False, seed=1)
    assert found.blocks.sum() == found.lower_bound == 4 + 1
    assert [each.verdict for each in found.adjacencies].count("twins") == 1


@pytest.mark.parametrize("start", [splitter_order, spectral_order, pq_order])
def test_each_start_sees_the_lie_of_a_clean_map(start):
    clones, hidden = library(80)
    places = np.argsort(hidden)[start(BinaryMatrix.of(80, clones))]
    assert np.median(np.abs(np.diff(places))) <= 2


@pytest.mark.parametrize("screen", [False, True])
def test_chimeras_are_reported_and_split_only_on_request(screen):
    clones, hidden = library(30)

    clones += [hidden[2:5] + hidden[20:23], hidden[9:12] + hidden[25:27]]
    table = Table(BinaryMatrix.of(30, clones), BinaryMatrix.blank(len(clones), 30))
    found = order_probes(table, False, screen, seed=1)
    assert found.suspects == {len(clones) - 2: 2, len(clones) - 1: 2}
    assert found.order in (hidden, hidden[::-1])
    assert found.blocks.sum() == found.lower_bound == len(clones) + 2
    assert all(each.verdict == "firm" for each in found.adjacencies)
    assert np.mean([each.support for each in found.adjacencies]) > 0.8


def test_screening_overrules_chimeras_and_the_count_stays_that_of_the_whole_table():
    # Three chimeras tie the two islands together by their far ends, against two honest bridges.
    left, right = [[0, 1], [1, 2], [2, 3]] * 5, [[4, 5], [5, 6], [6, 7]] * 5
    clones = [*left, *right, [3, 4], [3, 4], [0, 7], [0, 1, 6], [0, 1, 2, 5]]
    lines = ["".join("01"[probe in clone] for probe in range(8)) for clone in clones]
    found = order_probes(table_of(lines), False, screen_chimeras=True, seed=1)
    assert found.order in (list(range(8)), list(range(8))[::-1])
    assert found.blocks.sum() == blocks_of(lines, found.order) == len(clones) + 3


def test_untested_cells_do_not_break_a_planted_map():
    clones, _ = library(40)
    hits = BinaryMatrix.of(40, clones).dense()
    untested = np.random.default_rng(1).random(hits.shape) < 0.1
    table = Table(BinaryMatrix.of_dense(hits & ~untested), BinaryMatrix.of_dense(untested))
    found = order_probes(table, False, False, seed=1)
    assert found.blocks.max() == 1
    assert found.conflict is None


def test_a_table_with_no_hit_is_too_little():
    with pytest.raises(TooLittleData):
        order_probes(table_of(["00", "0?"]), False, False, seed=1)


@pytest.mark.parametrize(("name", "blocks"), [("munsingen", 125), ("a1", 210)])
def test_real_tables(real_data, name, blocks):
    read = read_hybridization(real_data / "matrices" / f"{name}.tsv")
    table = Table(read.hits, read.untested).with_zero_column()
    bounded = bound_blocks(table, fewest_blocks(table, np.random.default_rng(1)))
    assert table.total(bounded.tour) == bounded.lower_bound == blocks
