import edlib
import numpy as np

from strandline.simulate.genomes import (
    ELEMENT_LENGTH,
    REPEAT_LENGTH,
    evolve,
    random_bases,
    random_tree,
    with_mobile_element,
)
from strandline.simulate.reads import READ_LENGTH, read_pairs
from strandline.strings.encoding import decode, other_strand


def repeated_words(bases, length):
    text = decode(bases)
    starts = range(len(text) - length + 1)
    return len(starts) - len({text[start : start + length] for start in starts})


def test_genomes_differ_as_their_branches_say_and_keep_their_repeats():
    rng = np.random.default_rng(1)
    tree = random_tree(2, 0.01, rng)
    first, second = evolve(tree, 20_000, rng)
    distance = edlib.align(decode(first), decode(second))["editDistance"] / 20_000
    assert 0.8 < distance / tree.lengths.sum() < 1.3
    assert repeated_words(first, REPEAT_LENGTH) >= 2
    assert repeated_words(with_mobile_element(first, rng), ELEMENT_LENGTH) >= 1


def test_mates_face_each_other_on_both_strands_with_a_few_errors():
    rng = np.random.default_rng(1)
    genome = random_bases(3000, rng)
    circle = decode(genome) * 2
    firsts, seconds = read_pairs(genome, 20, rng)
    assert len(firsts.bases) * 2 * READ_LENGTH == 20 * 3000
    strands = [
        (decode(one) in circle, other_strand(decode(two)) in circle)
        for one, two in zip(firsts.bases, seconds.bases)
    ]
    assert 0.15 < strands.count((True, True)) / len(strands) < 0.45
