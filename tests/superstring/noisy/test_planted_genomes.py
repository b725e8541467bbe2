import numpy as np
import pytest

from strandline.errors import TooLittleData
from strandline.formats.long_store import read_long_overlaps, write_long_overlaps
from strandline.overlap.reads import Reads
from strandline.strings.encoding import decode, reverse_complement
from strandline.strings.packed import Packed
from strandline.superstring.noisy.passes import assemble_long_reads, polish_stretch, should_lead
from strandline.superstring.short_reads import Options
from tests.overlap.noisy.simulation import assemble, edits_within, overlap, random_dna, sequence, with_errors


@pytest.fixture
def random():
    return np.random.default_rng(2)


def shapes(assembly):
    return [(len(contig.sequence), contig.circular) for contig in assembly.contigs]


@pytest.mark.parametrize(("size", "read_length"), [(8000, 2500), (2000, 2000), (1500, 6000), (400, 1500)])
def test_a_circle_comes_out_once_and_exact(random, size, read_length):
    genome = random_dna(random, size)
    assembly = assemble(sequence(random, genome, 50, read_length, 0.04))
    assert shapes(assembly) == [(size, True)]
    assert edits_within(assembly.contigs[0].sequence, genome) == 0
    assert assembly.contigs[0].depth == pytest.approx(50, rel=0.15)


@pytest.mark.parametrize("unit", [5, 7, 9])
def test_a_microsatellite_does_not_make_a_read_its_own_successor(random, unit):
    array = np.tile(random_dna(random, unit), 150 // unit)
    genome = np.concatenate([random_dna(random, 6000), array, random_dna(random, 2000)])
    reads = sequence(random, genome, 30, 5000, 0.002)
    arcs = overlap(reads).found.graph.arcs
    assert not (arcs.source == arcs.target).any()
    assert shapes(assemble(reads)) == [(len(genome), True)]


def test_very_noisy_reads_give_a_good_consensus(random):
    genome = random_dna(random, 10_000)
    (contig,) = assemble(sequence(random, genome, 30, 4000, 0.17)).contigs
    assert contig.circular
    assert edits_within(contig.sequence, genome) <= 5


def test_molecules_of_very_different_depth_stay_apart(random):
    chromosome, plasmid = random_dna(random, 12_000), random_dna(random, 3000)
    plasmid[:600] = chromosome[5000:5600]
    reads = sequence(random, chromosome, 20, 2500, 0.02) + sequence(random, plasmid, 300, 1500, 0.02)
    assert shapes(assemble(reads)) == [(12_000, True), (3000, True)]


def with_repeats(random, length):
    repeat = random_dna(random, length)
    return np.concatenate([part for _ in range(3) for part in (random_dna(random, 6000), repeat)])


def test_repeats_that_reads_span_are_resolved(random):
    genome = with_repeats(random, 1200)
    (contig,) = assemble(sequence(random, genome, 20, 4000, 0.02)).contigs
    assert contig.circular
    assert edits_within(contig.sequence, genome) <= 1


def test_repeats_longer_than_the_reads_are_left_open(random):
    genome = with_repeats(random, 5000)
    assembly = assemble(sequence(random, genome, 20, 1200, 0.02))
    assert (len(assembly.contigs), len(assembly.links)) == (4, 6)
    assert all(edits_within(contig.sequence, genome) <= 3 for contig in assembly.contigs)


def test_terminal_repeats_do_not_close_a_linear_molecule(random):
    repeat = random_dna(random, 600)
    genome = np.concatenate([repeat, random_dna(random, 5000), repeat])
    ((length, circular),) = shapes(assemble(sequence(random, genome, 40, 2500, 0.02, circular=False)))
    assert not circular
    assert length == pytest.approx(len(genome), abs=20)


def test_tiled_amplicons_join_despite_ligated_ones(random):
    genome = random_dna(random, 2960)
    amplicons = [genome[start : start + 400] for start in range(0, 2561, 320)]
    molecules = [amplicon for index, amplicon in enumerate(amplicons) for _ in range(20 + 80 * (index % 2))]
    molecules += [np.concatenate([amplicons[index], amplicons[index - 4]]) for index in range(9)]
    (contig,) = assemble([with_errors(random, molecule, 0.04) for molecule in molecules]).contigs
    assert len(contig.sequence) > 2940
    assert edits_within(contig.sequence, genome, circular=False) <= 1


def test_a_minor_allele_is_listed_and_not_called(random):
    genome = random_dna(random, 4000)
    variant = genome.copy()
    variant[2000] ^= 1
    assembly = assemble(sequence(random, genome, 150, 1500, 0.01) + sequence(random, variant, 50, 1500, 0.01))
    (contig,), (allele,) = assembly.contigs, assembly.alleles
    assert edits_within(contig.sequence, genome) == 0
    text = contig.sequence
    assert edits_within(text[: allele.position] + allele.minor + text[allele.position + 1 :], variant) == 0
    assert allele.frequency == pytest.approx(0.25, abs=0.08)


def test_thin_short_reads_polish_the_long_reads_layout(random):
    genome = random_dna(random, 8000)
    found = overlap(sequence(random, genome, 9, 4000, 0.12)).found
    thin, deep = (
        Reads(Packed.of([np.roll(genome, start)[:100] for start in range(0, 8000, step)]), 0, Packed.of([]))
        for step in (25, 3)
    )
    assert should_lead(found, thin)
    assert not should_lead(found, deep)
    alone, helped = (assemble_long_reads(found, short, Options()).contigs[0] for short in (None, thin))
    assert edits_within(helped.sequence, genome) <= 2 < edits_within(alone.sequence, genome)


def test_polishing_repairs_long_indels_in_a_draft(random):
    truth = random_dna(random, 3000)
    draft = np.concatenate([truth[:700], truth[760:1500], random_dna(random, 90), truth[1500:]])
    reads = [with_errors(random, reverse_complement(truth) if n % 2 else truth, 0.05) for n in range(15)]
    polished = decode(polish_stretch(draft, Packed.of(reads)))
    assert (len(polished), edits_within(polished, truth)) == (3000, 0)


def test_threads_and_the_store_change_nothing(random, tmp_path):
    reads = sequence(random, random_dna(random, 9000), 30, 2500, 0.06)
    write_long_overlaps(tmp_path / "long.npz", overlap(reads, threads=2).found)
    (stored,) = assemble_long_reads(
        read_long_overlaps(tmp_path / "long.npz"), None, Options(threads=2)
    ).contigs
    (direct,) = assemble(reads).contigs
    assert stored.sequence == direct.sequence
    assert np.array_equal(stored.coverage, direct.coverage)


@pytest.mark.parametrize("lengths", [[0], [50], [3000], [3000, 2000, 0]])
def test_reads_that_do_not_overlap_are_too_little(random, lengths):
    with pytest.raises(TooLittleData, match="too few long reads"):
        assemble([random_dna(random, length) for length in lengths])


def test_long_reads_given_as_reads1_are_screened_and_assembled(random, workflow):
    genome, host = random_dna(random, 4000), random_dna(random, 9000)
    reads = sequence(random, genome, 25, 1500, 0.02) + sequence(random, host, 10, 1500, 0.02)
    workflow.write("reads.fa", "".join(f">read{n}x\n{decode(read)}\n" for n, read in enumerate(reads)))
    workflow.write("host.fa", f">host\n{decode(host)}\n")
    workflow.write("samples.tsv", "sample\treads1\none\treads.fa\n")
    workflow.configure(datasets={"set": {"samples": "samples.tsv", "overlap": {"screen": "host.fa"}}})
    workflow.run("superstring")
    stats = workflow.stats("set/superstring/one")
    assert (stats["layout"], stats["value"], stats["circular_contigs"]) == ("long_reads", 4000, 1)
