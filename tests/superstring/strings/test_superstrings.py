import random
from itertools import pairwise, permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.errors import TooLittleData
from strandline.superstring.strings.exact import overlap_matrix
from strandline.superstring.strings.index import NONE, build_index
from strandline.superstring.strings.reduction import find_hosts
from strandline.superstring.strings.solve import shortest_superstring

METHODS = ["auto", "greedy", "cycle_cover", "exact"]


def turned(string):
    return string.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def overlap(a, b):
    return max(k for k in range(min(len(a), len(b))) if a.endswith(b[:k]))


def substring_free(strings, both_strands=False):
    forms = [{string, turned(string)} if both_strands else {string} for string in strings]
    everything = set().union(*forms)
    return sorted({min(form) for form in forms if not any(min(form) in s for s in everything - form)})


def shortest_length(strings, both_strands):
    core = substring_free(strings, both_strands)
    choices = product(*([string, turned(string)] if both_strands else [string] for string in core))
    overlaps = {(a, b): overlap(a, b) for a, b in product(core + [turned(s) for s in core], repeat=2)}
    saved = max(sum(map(overlaps.get, pairwise(order))) for each in choices for order in permutations(each))
    return sum(map(len, core)) - saved


def greedy_lengths(strings):
    """By every way of breaking ties."""
    if len(strings) == 1:
        return {len(strings[0])}
    longest = max(overlap(a, b) for a, b in permutations(strings, 2))
    merges = [(a, b) for a, b in permutations(strings, 2) if overlap(a, b) == longest]
    rests = ([a + b[longest:], *(s for s in strings if s not in (a, b))] for a, b in merges)
    return set().union(*map(greedy_lengths, rests))


def assert_holds(result, fragments):
    for fragment, start, reverse in zip(fragments, result.starts, result.reverse):
        assert result.text.startswith(turned(fragment) if reverse else fragment, start)


def string_sets(most):
    return st.sampled_from(["AT", "ACGT"]).flatmap(
        lambda letters: st.lists(st.text(letters, min_size=1, max_size=7), min_size=1, max_size=most)
    )


@settings(max_examples=150)
@given(string_sets(5), st.booleans())
def test_every_method_holds_the_fragments_and_brackets_the_optimum(fragments, both_strands):
    optimum = shortest_length(fragments, both_strands)
    for method in METHODS:
        result = shortest_superstring(fragments, method, both_strands)
        assert_holds(result, fragments)
        assert result.solution.cover_bound <= result.solution.lower_bound <= optimum <= len(result.text)
        if method in ("auto", "exact"):
            assert result.solution.lower_bound == len(result.text)


@given(string_sets(5))
def test_greedy_is_greedy_and_the_cover_is_the_lightest(fragments):
    core, result = substring_free(fragments), shortest_superstring(fragments, "greedy")
    assert len(result.text) in greedy_lengths(core)
    most = max(sum(map(overlap, core, successors)) for successors in permutations(core))
    assert result.solution.cover_bound == sum(map(len, core)) - most


@given(string_sets(25))
def test_prices_pay_for_every_overlap(fragments):
    result = shortest_superstring(fragments, "cycle_cover")
    core = {number: fragment for number, fragment in zip(result.core, fragments) if number != NONE}
    assert sorted(core.values()) == substring_free(fragments)
    prices = result.solution.certificate
    assert all(
        overlap(core[i], core[j]) <= prices["tails"][i] + prices["heads"][j] for i in core for j in core
    )


@given(st.sets(st.text("ab", min_size=1, max_size=20), min_size=1, max_size=20))
def test_hosts_and_overlaps(strings):
    strings = sorted(sorted(strings), key=len, reverse=True)
    for string, host, start in zip(strings, *find_hosts(strings)):
        assert (host != NONE) == any(string in other for other in strings if other != string)
        assert host == NONE or strings[host].startswith(string, start)
    assert overlap_matrix(build_index(strings)).tolist() == [
        [overlap(a, b) for b in strings] for a in strings
    ]


def test_words_with_equal_hashes_do_not_overlap():
    word = "".join("ab"[number.bit_count() % 2] for number in range(2048))
    twin = word.translate(str.maketrans("ab", "ba"))  # these two collide in any polynomial hash modulo 2**64
    result = shortest_superstring(["x" + word, twin + "y"], "greedy")
    assert len(result.text) == 2 * 2049 - overlap("x" + word, twin + "y")


def test_any_alphabet():
    assert shortest_superstring(["上天下", "天下 β", " β😀", "下"], "cycle_cover").text == "上天下 β😀"


@pytest.mark.parametrize("both_strands", [False, True])
def test_sixty_tangled_strings_are_solved_with_proof(both_strands):
    rng = random.Random(2)
    fragments = ["".join(rng.choices("AT", k=rng.randint(12, 14))) for _ in range(60)]
    result = shortest_superstring(fragments, both_strands=both_strands)
    assert_holds(result, fragments)
    assert len(result.text) == result.solution.lower_bound
    assert shortest_superstring(fragments[::-1], both_strands=both_strands).text == result.text


def test_reads_of_both_strands_give_back_their_genome():
    rng = random.Random(1)
    genome = "".join(rng.choices("ACGT", k=5000))
    reads = [genome[start : start + rng.randint(40, 90)] for start in range(0, 5000, 5)]
    reads = [rng.choice([read, turned(read)]) for read in reads]
    result = shortest_superstring(reads, both_strands=True)
    assert result.text in (genome, turned(genome))
    assert_holds(result, reads)


def test_limits():
    with pytest.raises(TooLittleData, match="no string"):
        shortest_superstring([])
    with pytest.raises(TooLittleData, match="takes 500"):
        shortest_superstring([f"{number:04}" for number in range(501)], "exact")


@pytest.mark.parametrize(
    ("strings", "matrix"),
    [
        ("AGGT GGTC GTGG", [[0, 3, 2], [0, 0, 0], [0, 2, 1]]),
        ("AAAA", [[3]]),
        ("TGCAT ATGC GCC", [[1, 2, 0], [3, 0, 2], [0, 0, 0]]),
        (
            "AGTATTGGCAATC TTGGCAATCACT ATGCAAACCT AATCGATG CCTTTTGG",
            [[0, 9, 0, 4, 1], [0, 1, 0, 0, 0], [0, 1, 0, 0, 3], [0, 0, 3, 0, 0], [0, 4, 0, 0, 0]],
        ),
    ],
)
def test_textbook_overlaps(strings, matrix):
    assert overlap_matrix(build_index(strings.split())).tolist() == matrix


@pytest.mark.parametrize(
    ("strings", "optimum", "by_greedy", "cover"),
    [
        ("AGGT GGTC GTGG", 8, 9, 8),
        ("WeW WfW WgW WhW eWf fWg gWh hWe", 10, 10, 8),
        ("ACT CTA AGT", 6, 6, 6),
        ("GCC ATGC TGCAT", 8, 9, 7),
        ("AGTATTGGCAATC AATCGATG ATGCAAACCT CCTTTTGG TTGGCAATCACT", 36, 36, 36),
        ("AAA TTA ATA", 7, 7, 6),
        ("ACCGT CGTGC TTAC TACCGT", 9, 9, 9),
    ],
)
def test_textbook_superstrings(strings, optimum, by_greedy, cover):
    result = shortest_superstring(strings.split())
    assert (len(result.text), result.solution.lower_bound, result.solution.cover_bound) == (
        optimum,
        optimum,
        cover,
    )
    assert len(shortest_superstring(strings.split(), "greedy").text) == by_greedy


@pytest.mark.parametrize(
    ("strings", "superstring"),
    [("CACGT ACGT ACTACG GTACT ACTGA CTGA", "CACGTAGTACTGA"), ("ATC TCG AACG", "ATCGTT")],
)
def test_textbook_reconstructions_on_both_strands(strings, superstring):
    assert shortest_superstring(strings.split(), both_strands=True).text in (superstring, turned(superstring))
