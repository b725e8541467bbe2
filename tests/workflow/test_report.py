import html
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import dendropy
import gfapy
import pytest
from Bio import AlignIO

from strandline.workflow.command import main
from tests.workflow.runner import SHEET

NAMES = sorted(row.split("\t")[0] for row in SHEET[1:])
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

# Uses the page as a reader would, in a frame as wide as a phone, and leaves what it saw in the title.
PROBE = """<iframe src="report.html" width="375" height="700"></iframe><script>
onload = () => {
  const page = frames[0].document, leaf = page.querySelector("text[data-branch]");
  leaf.dispatchEvent(new MouseEvent("click", {bubbles: true}));
  frames[0].dispatchEvent(new Event("beforeprint"));
  document.title = JSON.stringify({
    leaf: leaf.textContent,
    changes: page.querySelector("#changes p").textContent,
    rows: page.querySelectorAll("#changes tbody tr").length,
    legend: [...page.querySelectorAll("#legend span").values()].map((key) => key.textContent),
    colours: new Set([...page.querySelectorAll("[data-leaf]")].map((dot) => dot.style.fill)).size,
    closed: page.querySelectorAll("details:not([open])").length,
    images: page.images.length,
    fetched: frames[0].performance.getEntriesByType("resource").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  });
};</script>"""


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_page_works_offline_on_a_phone_and_keeps_text_as_text(baseline, workflow):
    shutil.copy(baseline.results / "small/report.html", workflow.folder)
    offline = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--allow-file-access-from-files", *offline]
    flags += [f"--user-data-dir={workflow.folder}/profile", *["--no-sandbox"] * (os.geteuid() == 0)]
    command = [CHROMIUM, *flags, "--dump-dom", workflow.write("probe.html", PROBE).as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=180).stdout
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", dom)[1]))
    changes = (baseline.results / "small/tree/mutations.tsv").read_text().replace("\n'", "\n")
    assert seen["rows"] == changes.count(f"\n{seen['leaf']}\t") > 0
    assert f"to {seen['leaf']}: {seen['rows']} changes" in seen["changes"]
    assert sorted(seen["legend"]) == sorted({row.split("\t")[-1] for row in SHEET[1:]})
    assert [seen[key] for key in ("colours", "closed", "images", "fetched", "overflow")] == [3, 0, 0, 0, 0]


def test_every_figure_is_also_a_well_formed_svg_file(baseline):
    figures = {path.stem: ElementTree.parse(path) for path in baseline.results.glob("small/figures/*.svg")}
    assert {"tree", "blocks", "conservation", "distances", "Bär 2.depth", "Bär 2.graph"} <= set(figures)
    assert (baseline.results / "small/report.html").read_text().count("<svg") == len(figures)


def test_the_methods_follow_the_settings(baseline):
    page = (baseline.results / "small/report.html").read_text()
    assert "maximum likelihood under GTR+G and rooted on 007" in page


def test_snakemakes_own_report_can_be_made(finished):
    finished.run("--report", "snakemake.html")
    assert "conservation" in (finished.folder / "snakemake.html").read_text()


def test_the_fields_readers_open_the_results(baseline):
    small = baseline.results / "small"
    for graph in small.glob("*/*/*.gfa"):
        assert gfapy.Gfa.from_file(str(graph), vlevel=3).segments
    assert {len(block) for block in AlignIO.parse(small / "align/blocks.maf", "maf")} == {4}
    tree = dendropy.Tree.get(path=small / "tree/tree.nwk", schema="newick")
    assert sorted(leaf.taxon.label for leaf in tree.leaf_nodes()) == NAMES
    multiqc = json.loads((small / "strandline_mqc.json").read_text())
    assert multiqc["plot_type"] == "table" and multiqc["data"]["Bär 2"]["circular"] == 1


@pytest.mark.parametrize(
    ("kind", "content", "words"),
    [
        ("fragments", "AGGT\nGGTC\nGTGG\n", "fit into a superstring of 8"),
        ("hybridization", "clone,<a>,b,c\nx,1,0,1\ny,0,1,1\n", "There is an order without gaps"),
        ("digests", "digest,length\nA,2\nA,3\nA,5\n", "1 map found for this partial digest"),
        ("sequences", ">only\nMKVLAEQWHP\n", "1 of 1 sample worked"),
    ],
)
def test_each_kind_of_dataset_gets_a_fitting_report_that_verifies(workflow, kind, content, words):
    workflow.write("input.txt", content)
    workflow.configure(datasets={"d": {kind: "input.txt"}})
    workflow.run()
    page = (workflow.results / "d/report.html").read_text()
    assert words in page and "<a>" not in page
    assert main(["verify", str(workflow.results)]) == 0


def swap_a_base(text):
    at = text.index("A", text.index("\n") + 30)
    return text[:at] + "C" + text[at + 1 :]


@pytest.mark.parametrize(
    ("name", "tamper"),
    [
        ("superstring/Bär 2/contigs.fasta", lambda text: text + "ACGT\n"),
        ("map/Bär 2/genome.fasta", swap_a_base),
        ("map/Bär 2/genome.agp", lambda text: text.replace("\t+", "\t-")),
        ("map/Bär 2/order.txt", lambda text: ""),
        ("align/alignment.fasta", swap_a_base),
        ("align/stats.json", lambda text: text.replace('"lower_bound": ', '"lower_bound": 1')),
        ("tree/nodes.fasta", swap_a_base),
        ("tree/stats.json", lambda text: text.replace('"value": ', '"value": 1')),
        ("tree/certificate.json", lambda text: "{}"),
    ],
)
def test_verify_names_what_was_tampered_with(finished, capsys, name, tamper):
    path = finished.results / "small" / name
    path.write_text(tamper(path.read_text()))
    assert main(["verify", str(finished.results)]) == 1
    assert f"{path.parent}: WRONG" in capsys.readouterr().out


def test_untouched_results_verify(baseline):
    assert main(["verify", str(baseline.results)]) == 0
