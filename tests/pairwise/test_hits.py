from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.pairwise.chaining import Anchors, ChainRules, chain_anchors
from strandline.pairwise.hits import build_index, find_hits, rival_scores
from strandline.strings.encoding import reverse_complement
from strandline.strings.packed import Packed

RULES = ChainRules(max_gap=20, max_shift=8, min_score=1, min_anchors=1)


def chain_score(chain):
    score = chain[0][2]
    for (target, query, length), (next_target, next_query, next_length) in pairwise(chain):
        gaps = next_target - target - length, next_query - query - length
        shift, covered = abs(gaps[0] - gaps[1]), next_length + min(0, *gaps)
        if min(gaps) <= -length or covered <= 0 or shift > RULES.max_shift or max(gaps) > RULES.max_gap:
            return -1
        score += covered - (1 + RULES.shift_cost * shift if shift else 0)
    return score


@given(st.sets(st.tuples(st.integers(0, 60), st.integers(0, 60), st.integers(1, 12)), min_size=1, max_size=8))
def test_first_chain_is_the_best_subset(matches):
    matches = sorted(matches)
    target, query, length = np.array(matches).T
    chains = chain_anchors(Anchors(query, target, length), RULES)
    best = max(chain_score(chain) for size in range(8) for chain in combinations(matches, size + 1))
    assert chains.scores[0] == pytest.approx(best)
    assert chain_score([matches[member] for member in chains.members[: chains.offsets[1]]]) == best
    assert len(set(chains.members)) == len(chains.members)


@pytest.fixture
def genomes():
    return np.random.default_rng(2).integers(0, 4, (3, 150_000), np.uint8)


def test_planted_pieces_are_found_on_both_strands(genomes):
    queries = Packed.of([genomes[0], genomes[1][:0], genomes[2], reverse_complement(genomes[1][500:2500])])
    hits = find_hits(build_index(Packed.of(list(genomes))), queries, threads=2)
    assert (hits.query.tolist(), hits.target.tolist()) == ([0, 2, 3], [0, 2, 1])
    assert hits.reverse.tolist() == [False, False, True]
    assert 500 <= hits.target_start[2] < 510
    assert hits.query_end[2] == 2500 - hits.target_start[2]
    anchors = hits.anchors(2)
    assert set(anchors.target - anchors.query) == {500}


def test_each_pair_once_keeps_repeats_within_a_sequence(genomes):
    unit = genomes[0][:1000]
    reads = Packed.of([genomes[1][:2000], genomes[1][1000:3000], np.concatenate([unit, unit])])
    hits = find_hits(build_index(reads), reads, each_pair_once=True)
    assert list(zip(hits.query, hits.target)) == [(0, 1), (2, 2)]
    assert hits.target_start[1] - hits.query_start[1] == 1000


def test_a_repeat_has_a_rival_and_unique_sequence_has_none(genomes):
    repeat, unique = genomes[0][:1000], genomes[1][:1000]
    hits = find_hits(build_index(Packed.of([repeat, repeat, unique])), Packed.of([repeat, unique]))
    assert rival_scores(hits).tolist() == [hits.score[1], hits.score[0], 0]


def test_nothing_to_match_gives_no_hits(genomes):
    nothing, something = Packed.of([]), Packed.of([genomes[0][:100]])
    assert len(find_hits(build_index(nothing), something)) == 0
    assert len(find_hits(build_index(something), nothing)) == 0
