from hypothesis import given
from hypothesis import strategies as st

from strandline.overlap.exact import both_strands, find_arcs, find_redundant
from strandline.overlap.spectrum import count_kmers
from strandline.overlap.unitigs import compact
from strandline.strings.encoding import other_strand
from strandline.strings.packed import Packed
from tests.overlap.sequencing import dna, lies_in

READS = st.lists(st.text("AACGTT", min_size=4, max_size=10), min_size=1, max_size=10)


def all_overlaps(strings, shortest):
    return {
        (i, j, length)
        for i, one in enumerate(strings)
        for j, other in enumerate(strings)
        for length in range(shortest, min(len(one), len(other)))
        if one.endswith(other[:length])
    }


def arcs_of(vertices, shortest):
    arcs = find_arcs(vertices, shortest)
    return set(zip(arcs.sources.tolist(), arcs.targets.tolist(), arcs.overlaps.tolist())), arcs.transitive


@given(READS)
def test_redundant_reads_are_those_of_brute_force(reads):
    duplicate, contained = find_redundant(Packed.of_dna(reads), 3)
    for number, read in enumerate(reads):
        assert duplicate[number] == any(other in (read, other_strand(read)) for other in reads[:number])
        inside = any(len(other) > len(read) and lies_in(read, other) for other in reads)
        assert contained[number] == (inside and not duplicate[number])


@given(READS, st.integers(1, 3))
def test_arcs_are_the_overlaps_that_no_two_others_imply(reads, shortest):
    duplicate, contained = find_redundant(Packed.of_dna(reads), 3)
    reads = [read for read, gone in zip(reads, duplicate | contained) if not gone]
    strings = [strand for read in reads for strand in (read, other_strand(read))]
    overlaps = all_overlaps(strings, shortest)
    implied = {
        (i, k, first + second - len(strings[j]))
        for i, j, first in overlaps
        for middle, k, second in overlaps
        if middle == j
    }
    assert arcs_of(both_strands(Packed.of_dna(reads)), shortest) == (
        overlaps - implied,
        len(overlaps & implied),
    )


def test_the_overlaps_of_setubal_example_4_6():
    strings = ["AGTATTGGCAATC", "AATCGATG", "ATGCAAACCT", "CCTTTTGG", "TTGGCAATCACT"]
    assert arcs_of(Packed.of_dna(strings), 3)[0] == {(0, 1, 4), (0, 4, 9), (1, 2, 3), (2, 3, 3), (3, 4, 4)}


def graph_of(genome, starts):
    pieces = [genome[start : start + 60] for start in starts]
    reads = Packed.of_dna([other_strand(piece) if n % 3 else piece for n, piece in enumerate(pieces)])
    vertices = both_strands(reads)
    return compact(vertices, find_arcs(vertices, 25), count_kmers(reads))


def test_a_ring_of_reads_is_one_segment_linked_to_itself():
    circle = dna(300, 1)
    graph = graph_of(2 * circle, range(0, 300, 10))
    assert [(len(each.sequence), each.reads) for each in graph.segments] == [(350, 30)]
    assert lies_in(graph.segments[0].sequence, 3 * circle)
    assert graph.links == [(0, False, 0, False, 50)]


def test_a_repeat_longer_than_the_reads_has_two_ways_in_and_out():
    repeat = dna(100, 1)
    genome = dna(200, 2) + repeat + dna(203, 3) + repeat + dna(200, 4)
    graph = graph_of(genome, range(0, len(genome) - 60, 10))
    assert all(lies_in(segment.sequence, genome) for segment in graph.segments)
    assert (len(graph.segments), len(graph.links)) == (4, 4)
