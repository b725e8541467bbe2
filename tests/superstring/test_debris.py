"""What is dropped beside a finished genome, and what only looks like it."""

import numpy as np
import pytest

from strandline.overlap.graph import Graph, Link, Segment
from strandline.superstring.contigs import Assembly, Contig
from strandline.superstring.debris import remove_debris, without_thin_scraps
from strandline.superstring.string_graph import StringGraph
from tests.overlap.sequencing import dna

GENOME = dna(8000, 1)


@pytest.mark.parametrize(
    ("shared", "own_depth", "kept"),
    [(GENOME[2000:2750], 3, False), (GENOME[2000:2750], 40, True), (dna(750, 2), 3, True)],
    ids=["a copy in the host", "a plasmid that shares a repeat", "an uneven plasmid"],
)
def test_a_circle_that_borrows_its_depth_from_the_genome_is_dropped(shared, own_depth, kept):
    genome = Contig(GENOME, True, np.full(len(GENOME), 340.0))
    small = Contig(shared + dna(500, 3), True, np.repeat([170.0, own_depth, 120.0], [750, 200, 300]))
    left = without_thin_scraps(Assembly([small, genome])).contigs
    assert [len(contig.sequence) for contig in left] == [1250] * kept + [8000]


def test_a_web_of_tiny_segments_goes_unless_it_leads_to_a_long_one():
    sequences = [GENOME, GENOME[-40:] + dna(100, 4), "A" * 150, "A" * 120 + "G" * 30]
    links = [Link(0, False, 1, False, 40), Link(2, False, 3, False, 120)]
    graph = StringGraph(Graph([Segment("", sequence, 9) for sequence in sequences], links))
    assert remove_debris(graph, set()) == 2
    assert list(graph.segments) == [0, 1]


@pytest.mark.parametrize(("copied", "depth", "kept"), [(True, 50, 1), (True, 200, 2), (False, 10, 2)])
def test_a_ring_is_dropped_only_if_it_has_neither_bases_nor_reads_of_its_own(copied, depth, kept):
    text = dna(32_000, 1)
    genome = Contig(text[:30_000], True, np.full(30_000, 100.0))
    ring = Contig(text[5000:7000] if copied else text[30_000:], True, np.full(2000, float(depth)))
    assert len(without_thin_scraps(Assembly([genome, ring])).contigs) == kept
