"""Genomes of which only a part was sequenced."""

from itertools import combinations

import pytest

from tests.multiple.genomes.planted import Aligned, Nature


@pytest.mark.parametrize("circular", [True, False])
def test_overlapping_thirds_of_a_circle_lie_on_the_whole_one(circular):
    genome = Nature(1).new(15_000)
    parts = {f"part {index}": genome.rolled(3000 * index + 500)[:5000] for index in range(5)}
    aligned = Aligned({"whole": genome, **parts}, circular)
    assert len(aligned.rows["whole"]) == len(genome) and len(aligned.alignment.blocks) == 1
    assert all(aligned.recall("whole", name) == 1 and aligned.missing(name) == 10_000 for name in parts)


def test_amplicons_with_staggered_ends_make_no_insertions():
    genome = Nature(2).new(8000)
    parts = {f"part {index}": genome.rolled(7500 + 10 * index)[:1100] for index in range(5)}
    aligned = Aligned({"whole": genome, **parts}, circular=True)
    assert len(aligned.rows["whole"]) == len(genome)
    assert all(aligned.recall(*pair) == 1 for pair in combinations(parts, 2))


def test_a_part_beyond_the_centre_is_placed_by_the_one_between():
    genome = Nature(3).new(10_000)
    spans = {"a": (0, 6000), "b": (0, 5000), "c": (5000, 7500), "d": (6500, 7400), "e": (7000, 10_000)}
    aligned = Aligned({name: genome[start:end] for name, (start, end) in spans.items()})
    assert aligned.rows == {
        name: "-" * start + genome[start:end].text + "-" * (len(genome) - end)
        for name, (start, end) in spans.items()
    }


def test_parts_that_share_nothing_are_not_aligned_with_each_other():
    nature = Nature(4)
    genome = nature.new(9000)
    spans = [(0, 1100), (300, 1500), (1100, 5500), (4400, 8800), (7900, 9000), (8000, 8900), (2000, 2700)]
    parts = {str(span): nature.copy(genome[slice(*span)], 0.005) for span in spans}
    aligned = Aligned({"whole": genome, **parts})
    assert all(aligned.recall("whole", name) > 0.99 for name in parts)
