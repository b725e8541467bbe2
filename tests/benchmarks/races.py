"""Each stage beside its fastest peer. A case yields rows of work, program, cost and result."""

import re
import sys

import numpy as np
from pywfa import WavefrontAligner

from strandline.formats.newick import write_newick
from strandline.formats.sequences import read_records
from strandline.formats.tables import read_table
from strandline.multiple.methods import align_sequences
from strandline.pairwise.align import align_pair
from strandline.pairwise.scoring import DNA, cost_scoring
from strandline.phylogeny.inference import infer_tree
from tests.benchmarks import inputs, scores
from tests.benchmarks.inputs import DATA, REAL, titled
from tests.benchmarks.measure import Cost, call, command, strandline

ASSEMBLERS = {
    "SPAdes": (["spades.py", "--isolate", "-t", 2], "contigs.fasta"),
    "MEGAHIT": (["megahit", "-t", 2], "final.contigs.fa"),
}


def first_run(folder):
    script = (
        "from strandline.workflow.config import load_project\n"
        "from strandline.workflow.warm_ups import compile_kernels\n"
        "compile_kernels(load_project({}), cores=2)"
    )
    cost = command(folder, sys.executable, "-c", script, STRANDLINE_CACHE=str(folder / "cache"))
    yield "compiling the kernels, once", "strandline", cost, "all that reads need, up to the tree"


def humans(folder):
    work = titled("humans, reads to report")
    truths = inputs.sequences(DATA / "humans/truth.fasta.gz") if REAL else inputs.genomes(12, 16_500, 0.001)
    sheet = DATA / "humans/samples.tsv" if REAL else inputs.short_reads(folder, truths, 55)
    rows = [row for row in read_table(sheet) if row["reads1"]]
    cost = strandline(folder, DATA / "humans/config.yaml" if REAL else {"humans": {"samples": str(sheet)}})
    found = {row["sample"]: folder / "results/humans/map" / row["sample"] / "genome.fasta" for row in rows}
    yield work, "strandline", cost, scores.whole_genomes(truths, found)

    # The peers' contigs are neither closed nor turned, so their last two steps get the true genomes.
    shared = command(folder, "mafft", "--auto", inputs.save(folder / "true.fa", truths), output="true.aln")
    shared += command(folder, "iqtree2", "-s", "true.aln", "-m", "GTR+G", "-T", 1, "-seed", 1)
    mates = {name: ["-1", f"{name}.1.fq", "-2", f"{name}.2.fq"] for name in found}
    for row in rows:
        given = ["-i", sheet.parent / row["reads1"], "-I", sheet.parent / row["reads2"]]
        shared += command(
            folder, "fastp", *given, "-o", mates[row["sample"]][1], "-O", mates[row["sample"]][3]
        )
    for peer, (words, contigs) in ASSEMBLERS.items():
        cost = sum((command(folder, *words, *mates[name], "-o", f"{peer}-{name}") for name in found), shared)
        result = scores.whole_genomes(truths, {name: folder / f"{peer}-{name}" / contigs for name in found})
        yield work, f"fastp, {peer}, MAFFT, IQ-TREE", cost, result


def bacterium(folder):
    work = titled("H. pylori G27, reads to genome")
    genome = inputs.sequences(DATA / "pylori/G27.fasta.gz") if REAL else inputs.genomes(2, 1_650_000, 0)
    truth = inputs.save(folder / "true.fa", genome if REAL else {"g0": genome["g0"]})
    art = ["-ss", "HS25", "-p", "-l", 150, "-f", 30, "-m", 400, "-s", 40, "-rs", 1, "-na", "-q"]
    command(folder, "art_illumina", *art, "-i", truth, "-o", "r")
    (folder / "samples.tsv").write_text("sample\treads1\treads2\ns\tr1.fq\tr2.fq\n")
    for cores in (1, 2):
        cost = strandline(folder, {"d": {"samples": "samples.tsv"}}, "map", "--forceall", cores=cores)
        result = scores.assembly(truth, folder / "results/d/map/s/genome.fasta")
        yield work, f"strandline, --cores {cores}", cost, result
    cost = command(folder, "minia", "-in", "r1.fq,r2.fq", "-kmer-size", 41, "-nb-cores", 2, "-out", "minia")
    yield work, "Minia, k = 41", cost, scores.assembly(truth, folder / "minia.contigs.fa")


def nanopore(folder):
    work = titled("lambda, reads to genome")
    genome = (
        inputs.sequences(DATA / "lambda/truth.fasta.gz")
        if REAL
        else {"g": inputs.genomes(2, 48_500, 0)["g0"]}
    )
    truth = inputs.save(folder / "true.fa", genome)
    reads = (
        DATA / "lambda/reads.fastq.gz" if REAL else inputs.noisy_reads(folder / "reads.fa", genome["g"], 240)
    )
    (folder / "samples.tsv").write_text(f"sample\tlong_reads\ns\t{reads}\n")
    cost = strandline(folder, {"d": {"samples": "samples.tsv"}}, "map")
    yield work, "strandline", cost, scores.assembly(truth, folder / "results/d/map/s/genome.fasta")

    cost = command(folder, "minimap2", "-x", "ava-ont", "-t", 2, reads, reads, output="all.paf")
    cost += command(folder, "miniasm", "-f", reads, "all.paf", output="graph.gfa")
    inputs.save(
        folder / "0.fa", dict(re.findall(r"^S\t(\S+)\t(\S+)", (folder / "graph.gfa").read_text(), re.M))
    )
    for done in range(2):
        cost += command(folder, "minimap2", "-x", "map-ont", "-t", 2, f"{done}.fa", reads, output="on.paf")
        cost += command(folder, "racon", "-t", 2, reads, "on.paf", f"{done}.fa", output=f"{done + 1}.fa")
    yield work, "miniasm, 2 racon", cost, scores.assembly(truth, folder / "2.fa")


def mammal_genomes():
    return inputs.sequences(DATA / "mammals/rotated.fasta") if REAL else inputs.genomes(34, 16_500, 0.04)


def pairs(folder):
    for other, branch in [("chimpanzee", 0.018), ("mouse", 0.07)]:
        work = titled(f"affine alignment, human and {other}")
        named = mammal_genomes() if REAL else inputs.genomes(2, 16_500, branch)
        first, second = (named["human"], named[other]) if REAL else named.values()
        codes, scoring = (DNA.encode(first), DNA.encode(second)), cost_scoring(DNA, 4, 6, 2)
        align_pair(*codes, scoring)
        found, cost = call(lambda codes=codes, scoring=scoring: align_pair(*codes, scoring), repeats=10)
        yield work, "strandline", cost, f"cost {-found.score:,}"
        peer = WavefrontAligner(
            first, mismatch=4, gap_opening=6, gap_extension=2, span="end-to-end", memory_mode="biwfa"
        )
        _, cost = call(lambda peer=peer, second=second: peer.wavefront_align(second), repeats=10)
        yield work, "BiWFA", cost, f"cost {abs(peer.score):,}"


def mammals(folder):
    source, ours = inputs.save(folder / "in.fa", mammal_genomes()), folder / "results/d/align/alignment.fasta"
    cost = strandline(folder, {"d": {"sequences": str(source), "circular": True}}, "align")
    yield titled("mammals, align"), "strandline", cost, scores.sum_of_pairs(ours)
    cost = command(folder, "kalign", "--nthreads", 2, "-i", source, "-o", "kalign.fa")
    yield titled("mammals, align"), "Kalign", cost, scores.sum_of_pairs(folder / "kalign.fa")

    def scored(tree):
        command(
            folder, "iqtree2", "-s", ours, "-m", "GTR+G", "-te", tree, "-T", 1, "--prefix", "score", "-redo"
        )
        return "log-likelihood " + re.search(r"of the tree: (\S+)", (folder / "score.iqtree").read_text())[1]

    rows = read_records(ours, keep_gaps=True)
    codes = np.array([DNA.encode(row.sequence) for row in rows])
    infer_tree(codes[:5, :500].copy(), DNA, "likelihood", 1)
    found, cost = call(lambda: infer_tree(codes, DNA, "likelihood", 1))
    write_newick(
        folder / "ours.nwk", found.tree, [row.name for row in rows] + [""] * (len(found.tree) - len(rows))
    )
    yield titled("mammals, likelihood tree"), "strandline, in process", cost, scored("ours.nwk")
    cost = command(
        folder, "iqtree2", "-s", ours, "-m", "GTR+G", "-fast", "-T", 1, "-seed", 1, "--prefix", "fast"
    )
    yield titled("mammals, likelihood tree"), "IQ-TREE -fast", cost, scored("fast.treefile")


def proteins(folder):
    families = [(path, DATA / "balibase/ref" / path.name) for path in sorted(DATA.glob("balibase/in/*"))]
    families = families or [inputs.protein_family(folder, number) for number in range(40)]
    align_sequences(["MKVLAE", "MKLAE", "MVLE"], "protein")

    def ours(path):
        named = inputs.sequences(path)
        rows, cost = call(lambda: align_sequences(list(named.values()), "protein"))
        return dict(zip(named, rows)), cost

    def mafft(path):
        cost = command(
            folder, "mafft", "--localpair", "--maxiterate", 1000, "--anysymbol", path, output="out.fa"
        )
        return {record.name: record.sequence for record in read_records(folder / "out.fa", True)}, cost

    for program, align in [("strandline, in process", ours), ("MAFFT L-INS-i", mafft)]:
        runs = [align(path) for path, _ in families]
        pair_share, column_share = np.mean(
            [scores.shared_columns(f[1], run[0]) for f, run in zip(families, runs)], axis=0
        )
        cost = sum((cost for _, cost in runs), Cost())
        yield titled("40 protein families"), program, cost, f"SP {pair_share:.3f}, TC {column_share:.3f}"


CASES = {
    "compile": first_run,
    "humans": humans,
    "bacterium": bacterium,
    "lambda": nanopore,
    "pairs": pairs,
    "mammals": mammals,
    "proteins": proteins,
}
