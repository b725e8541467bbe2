import subprocess
import sys

from strandline.formats.sequences import read_fasta
from strandline.formats.tables import read_table
from strandline.verify.scaffolds import check
from tests.mapping.scaffolding.planted import bases, mutated
from tests.workflow.runner import REPOSITORY


def test_a_draft_is_joined_by_a_relative_a_table_or_neither(workflow):
    a, gap, b = bases(3000, 250, 2000)
    workflow.write("draft.fa", f">scaffold_1\n{a}\n>two\n{b}\n")
    workflow.write("kin.fa", f">kin\n{mutated(a + gap + b, 0.02)}\n")
    workflow.write("samples.tsv", "sample\tcontigs\tgenome\nmy draft\tdraft.fa\t\nkin 1\t\tkin.fa\n")
    workflow.write("probes.fa", f">p\n{a[:99]}\n>q\n{a[-99:]}\n>r\n{b[:99]}\n>s\n{b[-99:]}\n")
    workflow.write("hits.tsv", "clone\tp\tq\tr\ts\nBAC 1\t0\t1\t1\t0\n")
    settings = {
        "kin": {},
        "off": {"relatives": 0},
        "table": {"relatives": 0, "hybridization": "hits.tsv", "probes": "probes.fa"},
    }
    workflow.configure(
        datasets={name: {"samples": "samples.tsv", "map": each} for name, each in settings.items()}
    )
    workflow.run("map")

    expected = {"kin": [a + "N" * 250 + b], "off": [a, b], "table": [a + "N" * 100 + b]}
    for name, sequences in expected.items():
        folder = workflow.results / name / "map/my draft"
        assert [record.sequence for record in read_fasta(folder / "genome.fasta")] == sequences
        assert list(check(folder)) == []
    (join,) = read_table(workflow.results / "kin/map/my draft/joins.tsv")
    assert [join[key] for key in ("start", "end", "relatives", "relatives_only")] == [
        "3000",
        "3250",
        "kin 1",
        "true",
    ]


def test_the_scripts_load_no_compiler_until_there_is_something_to_join():
    scripts = [str(REPOSITORY / "scripts" / name) for name in ("map.py", "relatives.py")]
    program = (
        f"import runpy, sys; [runpy.run_path(each) for each in {scripts}]; assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
