"""The real datasets through the workflow, with default settings. Without them, there are no cases."""

import json
from collections import Counter
from functools import partial

import yaml

from strandline.formats.tables import read_table
from tests.benchmarks import scores
from tests.benchmarks.inputs import DATA, REAL, sequences
from tests.benchmarks.measure import strandline


def assembled(name, truth, folder):
    cost = strandline(folder, DATA / name / "config.yaml", "map")
    (genome,) = folder.glob("results/*/map/*/genome.fasta")
    yield f"{name}, reads to genome", "strandline", cost, scores.assembly(DATA / name / truth, genome)


def fish(folder):
    cost = strandline(folder, DATA / "fish/config.yaml")
    rows = [row for row in read_table(folder / "results/fish/summary.tsv") if row["status"] == "ok"]
    closed = sum(row["circular"] == row["records"] for row in rows)
    yield "fish, reads to report", "strandline", cost, f"{len(rows)} assembled, {closed} closed"


def scaffolded(name, folder):
    cost = strandline(folder, DATA / name / "config.yaml", "map")
    files = [DATA / name / f"{part}.fasta.gz" for part in ("truth", "draft")]
    result = scores.joins(*files, folder / "results" / name / "map/draft/genome.agp")
    yield f"{name}, draft to scaffolds", "strandline", cost, result


def bacteria(folder):
    names = ["COL", "JKD6008", "N315", "RF122", "truth"]
    rows = [f"{name}\t{DATA}/aureus/{name}.fasta.gz\n" for name in names]
    (folder / "samples.tsv").write_text("sample\tgenome\n" + "".join(rows))
    cost = strandline(folder, {"d": {"samples": "samples.tsv"}}, "align")
    pieces, shared = read_table(folder / "results/d/align/blocks.tsv"), Counter()
    sizes = Counter(block for block, _ in {(piece["block"], piece["sample"]) for piece in pieces})
    for piece in pieces:
        shared[piece["sample"]] += (int(piece["end"]) - int(piece["start"])) * (sizes[piece["block"]] == 5)
    lengths = {name: sum(map(len, sequences(DATA / f"aureus/{name}.fasta.gz").values())) for name in names}
    least = min(shared[name] / lengths[name] for name in names)
    yield "five S. aureus, align", "strandline", cost, f"{least:.1%} or more of each in blocks shared by all"


def bounded(config, stage, folder, **tree):
    datasets = yaml.safe_load((DATA / config).read_text())["datasets"]
    source = DATA / config
    if tree:
        for block in datasets.values():
            block["sequences"] = str(source.parent / block["sequences"])
            block["tree"] |= {"topology": str(source.parent / block["tree"]["topology"]), **tree}
    cost = strandline(folder, datasets if tree else source, stage)
    results = []
    for name in datasets:
        stats = json.loads(next(folder.glob(f"results/{name}/{stage}/**/stats.json")).read_text())
        results.append(f"{name}: {stats['value']:,}, bound {stats['lower_bound']:,}")
    settings = "".join(f", {key} {value}" for key, value in tree.items())
    yield f"{source.parent.name}, {stats['objective']}", f"strandline{settings}", cost, "; ".join(results)


CASES = (
    {
        **{
            name: partial(assembled, name, "truth.fasta.gz")
            for name in ("ebola", "sars2", "moth", "plasmids")
        },
        "flu": partial(assembled, "flu", "minimus.fasta.gz"),
        "fish": fish,
        **{name: partial(scaffolded, name) for name in ("aureus", "pylori")},
        "bacteria": bacteria,
        "matrices": partial(bounded, "matrices/config.yaml", "map"),
        **{
            f"{name}-cost": partial(bounded, f"{name}/unit_cost.yaml", "tree")
            for name in ("primates", "mammals")
        },
        **{
            f"{name}-effort": partial(bounded, f"{name}/unit_cost.yaml", "tree", effort=16)
            for name in ("primates", "mammals")
        },
        **{name: partial(bounded, f"{name}/config.yaml", "tree") for name in ("chelicerates", "zika")},
    }
    if REAL
    else {}
)
