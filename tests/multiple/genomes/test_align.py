from itertools import combinations, pairwise

import numpy as np
import pytest

from strandline.errors import TooLittleData
from strandline.formats.sequences import read_records
from strandline.multiple.genomes import align, segments
from strandline.multiple.genomes.align import Options, OriginNotFound, align_genomes
from strandline.multiple.genomes.orders import block_orders, compare_fragments
from strandline.multiple.genomes.stretch import Molecule
from strandline.pairwise.scoring import PROTEIN
from tests.multiple.genomes.planted import Aligned, Nature


@pytest.fixture
def nature():
    return Nature(1)


def family(nature, length=5000, divergence=0.03, names="abc"):
    ancestor = nature.new(length)
    return {name: nature.copy(ancestor, divergence) for name in names}


def turned(nature, samples):
    rolled = {name: dna.rolled(nature.rng.integers(len(dna))) for name, dna in samples.items()}
    return {name: -dna if index % 2 else dna for index, (name, dna) in enumerate(rolled.items())}


@pytest.mark.parametrize("circular", [True, False], ids=["declared", "detected"])
def test_any_strand_origin_and_order_give_the_same_alignment(nature, circular):
    samples = family(nature, divergence=0.08, names="abcde")
    first = Aligned(turned(nature, samples), circular)
    second = Aligned(turned(nature, dict(reversed(samples.items()))), circular)
    assert first.rows == second.rows
    assert first.alignment.replicons[0].circular and len(first.alignment.blocks) == 1
    assert first.recall("a", "b") > 0.97


def test_the_strand_and_origin_of_the_majority_are_kept(nature):
    samples = family(nature, names="abcd")
    for given in (samples, {name: -dna for name, dna in samples.items()}):
        aligned = Aligned({**given, "d": -given["d"].rolled(1234)}, circular=True)
        assert all(aligned.bases(name) == given[name].text for name in "abcd")


def test_a_named_sample_sets_the_frame(nature):
    samples = turned(nature, family(nature))
    for name in "ab":
        assert Aligned(samples, True, leaders=[{name}]).bases(name) == samples[name].text


def test_a_sequence_sets_the_origin_even_if_inexact(nature):
    samples = family(nature, divergence=0)
    motif = (-samples["a"]).rolled(4990)[:40].text
    for given in (motif, motif[:20] + motif[21:]):
        assert Aligned(samples, True, origin_sequence=given).bases("b").startswith(motif)
    with pytest.raises(OriginNotFound):
        Aligned(samples, True, origin_sequence=nature.new(40).text)


def test_rotation_is_a_move_when_circles_are_ruled_out(nature):
    samples = family(nature)
    aligned = Aligned({**samples, "c": samples["c"].rolled(2000)}, detect_circles=False)
    assert len(aligned.alignment.blocks) == 2 and not aligned.alignment.replicons[0].circular
    assert aligned.recall("a", "c") > 0.98


@pytest.mark.parametrize("divergence", [0.03, 0.15])
def test_inversions_and_moves_become_blocks(nature, divergence):
    a, b, c, d = (nature.new(length) for length in (3000, 800, 2000, 2500))
    orders = {"same": a + b + c + d, "inverted": a + -b + c + d, "moved": a + c + b + d}
    aligned = Aligned({name: nature.copy(dna, divergence) for name, dna in orders.items()})
    assert len(aligned.alignment.blocks) == 4
    assert aligned.reversals() == {("inverted", "same"): 1, ("moved", "same"): 3, ("inverted", "moved"): 2}
    assert min(aligned.recall(*pair) for pair in combinations(orders, 2)) > 1 - divergence / 1.5


def test_distant_genomes_with_few_anchors_stay_whole(nature):
    samples = family(nature, 8000, 0.22, "abcd")
    aligned = Aligned(samples)
    assert len(aligned.alignment.blocks) == 1 and len(aligned.rows["a"]) < 9500


def test_collinear_forces_whole_rows_and_keeps_strangers(nature):
    a, b, c = (nature.new(2000) for _ in range(3))
    samples = {
        "a": a + b + c,
        "b": nature.copy(a + -b + c),
        "c": -nature.copy(a + b + c),
        "x": nature.new(900),
    }
    aligned = Aligned(samples, collinear=True, leaders=[{"a"}])
    assert len(aligned.alignment.blocks) == 1
    assert [aligned.bases(name) for name in "abc"] == [
        samples["a"].text,
        samples["b"].text,
        (-samples["c"]).text,
    ]
    assert len(aligned.bases("x")) == 900


def test_one_block_has_a_place_for_the_segments_that_its_centre_lacks(nature):
    parts = [nature.new(length) for length in (2300, 2200, 900, 900)]
    samples = {"a": [nature.copy(part) for part in parts[:2]]}
    samples["b"] = [nature.copy(part) for part in parts]
    samples["c"] = [nature.copy(part) for part in parts]
    samples["c"][2:] = [-samples["c"][3], -samples["c"][2]]
    assert Aligned(samples, collinear=True).recall("b", "c") > 0.99


def test_of_genomes_that_share_nothing_none_is_preferred(nature):
    with pytest.raises(TooLittleData, match="No two samples share"):
        Aligned({"a": nature.new(6000), "b": nature.new(7000)})


def test_segments_are_matched_whatever_their_order_and_one_may_be_absent(nature):
    parts = [nature.new(length) for length in (2300, 2200, 1500, 900)]
    orders = {"a": [0, 1, 2], "b": [3, 2, 0, 1], "c": [1, 3, 0]}
    samples = {
        name: [nature.copy(-parts[i] if name == "b" else parts[i]) for i in own]
        for name, own in orders.items()
    }
    aligned = Aligned(samples)
    assert len(aligned.alignment.replicons) == len(aligned.alignment.blocks) == 4
    assert min(aligned.recall(*pair) for pair in combinations("abc", 2)) > 0.98
    assert aligned.missing("a") >= 890 and aligned.missing("c") >= 1490


@pytest.mark.parametrize("circular", [False, True])
def test_contigs_fill_one_row_and_their_gaps_are_missing(nature, circular):
    samples = family(nature, 8000)
    draft, junk = samples["c"], nature.new(700)
    samples["c"] = [-draft[3000:5000], draft[:2500], junk, draft[5600:]]
    if circular:
        samples["b"] = samples["b"].rolled(4000)
    aligned = Aligned(samples)
    assert len(aligned.alignment.blocks) == 1 and aligned.recall("a", "c") > 0.98
    assert aligned.missing("c") == pytest.approx(1100, abs=40)
    assert [molecule.text for molecule in aligned.alignment.unplaced] == [junk.text]


def test_gaps_beside_n_and_at_ragged_ends_are_missing_but_deletions_are_not(nature):
    samples = family(nature, 9000, 0.005, "abcd")
    samples["b"] = samples["b"][:3000] + nature.unknown(100) + samples["b"][4000:]
    samples["c"] = samples["c"][1500:7000]
    samples["d"] = samples["d"][:5000] + samples["d"][5400:]
    aligned = Aligned(samples)
    assert [aligned.missing(name) for name in "abcd"] == pytest.approx([0, 900, 3500, 0], abs=25)
    assert all(aligned.bases(name) == samples[name].text for name in samples)


def test_a_partial_genome_may_span_the_origin(nature):
    samples = family(nature, 6000, names="abcd")
    samples["d"] = samples["d"].rolled(4500)[:3000]
    for circular in (True, False):
        samples["c"] = samples["c"].rolled(1000)
        aligned = Aligned(samples, circular)
        assert len(aligned.alignment.blocks) == 1 and aligned.recall("a", "d") > 0.98
        assert aligned.missing("d") == pytest.approx(3000, abs=60)


def test_different_insertions_at_one_site_are_not_aligned_with_each_other(nature):
    left, right, phage = nature.new(6000), nature.new(6000), nature.new(2500)
    inserts = {"a": nature.new(0), "b": phage, "c": phage, "d": nature.new(2600), "e": nature.new(3000)}
    samples = {name: nature.copy(left + insert + right) for name, insert in inserts.items()}
    aligned = Aligned(samples)
    assert len(aligned.alignment.blocks) == 1 and aligned.recall("b", "c") > 0.99
    assert all(aligned.bases(name) == samples[name].text for name in samples)
    for pair in combinations("bde", 2):
        first, second = map(aligned.ancestors, pair)
        assert np.count_nonzero((first != second) & (first >= 0) & (second >= 0)) < 250


def test_a_short_replacement_between_close_genomes_is_not_forced_together(nature):
    left, right = nature.new(3000), nature.new(3000)
    aligned = Aligned({name: nature.copy(left + nature.new(600) + right, 0.01) for name in "ab"})
    assert len(aligned.alignment.blocks) == 1 and len(aligned.rows["a"]) > 7100


@pytest.mark.parametrize("flipped", [False, True])
def test_inverted_repeats_go_with_their_flanks(nature, flipped):
    large, repeat, small = nature.new(6000), nature.new(2500), nature.new(1500)
    samples = {}
    for name in "ab":
        own, middle = nature.copy(repeat), -small if flipped and name == "b" else small
        samples[name] = nature.copy(large) + own + nature.copy(middle) + -own
    aligned = Aligned(turned(nature, samples), circular=True)
    assert max(aligned.reversals().values(), default=0) == flipped
    assert aligned.recall("a", "b") > 0.99 and len(aligned.rows["a"]) < 12800


def test_a_duplicated_gene_is_aligned_once(nature):
    a, gene, b, c = (nature.new(length) for length in (2000, 700, 2000, 2000))
    aligned = Aligned({"a": a + gene + b + c, "b": nature.copy(a + gene + b + gene + c)})
    assert len(aligned.alignment.blocks) == 1 and aligned.recall("a", "b") > 0.99


@pytest.mark.parametrize("length", [400, 6000])
def test_an_unrelated_sequence_is_left_out(nature, length):
    assert list(Aligned({**family(nature, length), "x": nature.new(length)}).rows) == ["a", "b", "c"]


def test_short_sequences_without_anchors_are_kept(nature):
    assert len(Aligned({name: nature.new(12) for name in "abc"}).rows) == 3
    assert len(Aligned(family(nature, 300, 0.3, "abcdef")).rows) == 6


def test_a_protein_is_left_out_only_of_a_close_family(nature):
    def protein(source=None, identity=0.0):
        letters = nature.rng.choice(list(PROTEIN.plain), 150)
        return letters if source is None else np.where(nature.rng.random(150) < identity, source, letters)

    for identity, kept in [(0.9, 4), (0.55, 5)]:
        ancestor = protein()
        texts = [
            "".join(letters) for letters in [*(protein(ancestor, identity) for _ in range(4)), protein()]
        ]
        samples = [[Molecule(str(index), "", text)] for index, text in enumerate(texts)]
        assert len(align_genomes(samples, Options(PROTEIN)).rows) == kept


def test_identical_genomes_count_once_and_get_the_same_row(nature):
    samples = family(nature)
    aligned = Aligned({**samples, "twin": -samples["a"].rolled(777)}, circular=True)
    assert aligned.alignment.distinct == 3 and aligned.rows["twin"] == aligned.rows["a"]


def test_one_sample_alone_is_its_own_alignment(nature):
    records = [nature.new(3000), nature.new(50)]
    assert Aligned({"only": records}, circular=True).rows == {"only": records[0].text + records[1].text}


def test_adjacencies_borrowed_from_relatives_are_left_out(nature):
    a, b, c = (nature.new(2000) for _ in range(3))
    aligned = Aligned({"draft": a + nature.unknown(100) + -b + c, "other": nature.copy(a + b + c)})
    assert aligned.reversals() == {("draft", "other"): 1}
    fragments = block_orders(aligned.alignment, {("draft", "0"): [(2000, 2100)]})
    assert [(each.name, len(each.blocks)) for each in fragments] == [
        ("draft:1", 1),
        ("draft:2", 2),
        ("other", 3),
    ]


def test_long_blocks_are_cut_for_work_and_joined_again(nature, monkeypatch):
    monkeypatch.setattr(segments, "_LONGEST_SEGMENT", 1000)
    samples = family(nature, 8000)
    aligned = Aligned(samples, threads=2)
    assert len(aligned.alignment.blocks) == 1 and aligned.recall("a", "b") > 0.99
    assert aligned.rows == Aligned(samples).rows


def test_too_much_is_refused(nature, monkeypatch):
    monkeypatch.setattr(align, "LONGEST_GENOME", 1000)
    with pytest.raises(TooLittleData, match="more than 1,000 bases"):
        Aligned(family(nature))


def shuffled(nature, genome):
    """Inversions, moves, duplications, gains and losses, and then breaks into contigs."""
    rng = nature.rng
    for _ in range(rng.integers(4)):
        i, j, k = np.sort(rng.integers(len(genome), size=3))
        head, first, second, tail = genome[:i], genome[i:j], genome[j:k], genome[k:]
        middles = [-first + second, second + first, first + second + first[:500], nature.new(j - i) + second]
        genome = head + middles[rng.integers(4)] + tail
    genome = nature.copy(genome).rolled(rng.integers(len(genome)) * rng.integers(2))
    cuts = sorted({0, len(genome), *rng.integers(len(genome), size=rng.choice([0, 0, 3]))})
    return [genome[start:end] if rng.integers(2) else -genome[start:end] for start, end in pairwise(cuts)]


@pytest.mark.parametrize("seed", range(12))
def test_any_history_keeps_every_base_and_most_homologies(seed):
    nature = Nature(seed)
    ancestor = nature.new(10000)
    aligned = Aligned({name: shuffled(nature, ancestor) for name in "abcd"}, circular=seed % 3 == 0)
    assert np.mean([aligned.recall(*pair) for pair in combinations("abcd", 2)]) > 0.85


def test_the_conger_eel_has_moved_a_gene(real_data):
    records = read_records(real_data / "fish/spades.fasta.gz")
    alignment = align_genomes(
        [[Molecule(r.name, r.name, r.sequence, r.circular)] for r in records], Options()
    )
    moved = [
        {first, second}
        for first, second, pair in compare_fragments(block_orders(alignment, {}))
        if pair.distance
    ]
    assert len(alignment.rows) == 8 and set.intersection(*moved) == {"Conger_oceanicus"}
