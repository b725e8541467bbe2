import pytest
from Bio import Align

from strandline.errors import InputError, TooLittleData
from strandline.formats.names import untoken
from strandline.formats.sequences import read_fasta
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table
from strandline.strings.encoding import other_strand
from strandline.verify.alignment import check
from tests.multiple.genomes.planted import Nature
from tests.multiple.genomes.stage import awkward_genomes, run_stage

GENOMES = awkward_genomes(Nature(1))


def test_the_files_say_what_became_of_each_record(tmp_path):
    folder = run_stage(tmp_path, {**GENOMES, "blank": ["N" * 50]}, origin="plain one")
    stats = read_json(folder / "stats.json")
    assert sorted(stats["left_out"]) == ["blank", "stranger"]
    assert stats["circular"] and stats["most_reversals"] == 1 and stats["lower_bound"] <= stats["value"]
    fates = {(line["sample"], line["record"]): line for line in read_table(folder / "records.tsv")}
    assert [fates["007", "r0"][key] for key in ("strand", "origin")] == ["-", str(len(GENOMES["007"][0]) - 1)]
    assert [fates[key]["status"] for key in [("=inverted", "r1"), ("stranger", "r0")]] == [
        "unplaced",
        "unrelated",
    ]
    rows = {record.name: record.sequence for record in read_fasta(folder / "alignment.fasta")}
    assert [rows["plain one"].replace("-", "")] == GENOMES["plain one"]


def test_biopython_reads_the_maf_in_the_inputs_coordinates(tmp_path):
    texts = {name: records[0] for name, records in GENOMES.items()}
    texts |= {f"=inverted.r{index}": text for index, text in enumerate(GENOMES["=inverted"])}
    seen = 0
    for block in Align.parse(run_stage(tmp_path, GENOMES) / "blocks.maf", "maf"):
        for index, record in enumerate(block.sequences):
            first, last = block.coordinates[index, [0, -1]]
            text = texts[untoken(record.id)]
            expected = text[first:last] if first < last else other_strand(text[last:first])
            assert block[index].replace("-", "") == expected
            seen += len(expected)
    assert seen == sum(
        len(text) for name, records in GENOMES.items() if name != "stranger" for text in records
    )


def test_the_order_of_samples_changes_no_byte(tmp_path):
    first, second = (
        run_stage(tmp_path / "a", GENOMES),
        run_stage(tmp_path / "b", dict(reversed(GENOMES.items()))),
    )
    assert all(path.read_bytes() == (second / path.name).read_bytes() for path in first.iterdir())


@pytest.mark.parametrize(
    ("measure", "low", "high"), [("edit", 1, 1), ("qgram", 10, 10), ("sketch", 5e-4, 2e-3)]
)
def test_other_distances(tmp_path, measure, low, high):
    text = Nature(2).new(1000).text
    changed = text[:500] + other_strand(text[500]) + text[501:]
    folder = run_stage(tmp_path, {"a": [text], "b": [changed]}, distance=measure)
    assert low <= float(read_table(folder / "distances.tsv")[0]["b"]) <= high


@pytest.mark.parametrize(
    ("origin", "message"), [("plain on", "Use 'plain one'"), ("ACGT" * 10, "no genome holds this sequence")]
)
def test_a_wrong_origin_is_refused(tmp_path, origin, message):
    with pytest.raises(InputError, match=message):
        run_stage(tmp_path, GENOMES, origin=origin)


def test_no_usable_sample_is_a_failure_with_a_reason(tmp_path):
    with pytest.raises(TooLittleData, match="No sample"):
        run_stage(tmp_path, {"blank": ["NNNN"]})


def test_sequences_through_the_workflow(workflow):
    workflow.write("in.fasta", "".join(f">s/{n}\n{texts[0]}\n" for n, texts in enumerate(GENOMES.values())))
    workflow.configure(datasets={"d": {"sequences": "in.fasta", "align": {"collinear": True}}})
    workflow.run("align")
    assert [workflow.stats("d/align")[key] for key in ("sequences", "blocks")] == [5, 1]
    assert list(check(workflow.results / "d/align")) == []


def test_an_origin_sequence_turns_genomes_that_all_start_alike(tmp_path):
    nature = Nature(2)
    genome = nature.new(2000)
    texts = {"a": [genome.text], "b": [nature.copy(genome).text]}
    folder = run_stage(tmp_path, texts, origin=genome[700:730].text)
    assert read_fasta(folder / "alignment.fasta")[0].sequence.replace("-", "") == genome.rolled(700).text
