"""For a simulated dataset: the results against the genomes and the tree that they were made from."""

import edlib

from strandline.formats.newick import read_newick
from strandline.formats.sequences import Record, read_fasta
from strandline.phylogeny.topology import splits
from strandline.report.content import Section, Table
from strandline.report.results import Results
from strandline.strings.encoding import other_strand

_ANCHOR = 200


def truth_section(results: Results) -> Section:
    rows = []
    for truth in read_fasta(results.path("simulated", "genomes.fasta")):
        found = read_fasta(results.path("map", "genome.fasta", truth.name))
        errors = _differences(truth.sequence, found[0].sequence) if found else None
        rows.append([truth.name, len(truth.sequence), len(found), errors, _verdict(found, errors)])
    exact = sum(row[-1] == "exact" for row in rows)
    words = (
        f"{exact} of {len(rows)} genomes came out exactly as they were simulated. {_tree_in_words(results)}"
    )
    table = Table("", ["Genome", "True length", "Records", "Differing bases", "Verdict"], rows)
    return Section("Against the truth", [words, table], "truth")


def _verdict(found: list[Record], errors: int | None) -> str:
    if not found:
        return "failed"
    return "exact" if len(found) == 1 and found[0].circular and errors == 0 else "differs"


def _differences(truth: str, circle: str) -> int:
    """The edit distance, with the circle turned to the truth's strand and start."""
    turns = []
    for strand in (circle, other_strand(circle)):
        located = edlib.align(truth[:_ANCHOR], strand * 2, mode="HW", task="locations")
        start = located["locations"][0][0] % len(strand)
        turns.append((located["editDistance"], strand[start:] + strand[:start]))
    return edlib.align(min(turns)[1], truth)["editDistance"]


def _tree_in_words(results: Results) -> str:
    if results.stats("tree")["status"] != "ok":
        return "There is no tree."
    true, found = (_splits(results, stage) for stage in ("simulated", "tree"))
    if true == found:
        return "The tree is the true one."
    return f"The tree has {len(true & found)} of the {len(true)} true splits."


def _splits(results: Results, stage: str) -> set[frozenset[frozenset[str]]]:
    named = read_newick(results.path(stage, "tree.nwk"))
    leaves = named.names[: named.tree.leaf_count]
    sides = (
        frozenset(name for leaf, name in enumerate(leaves) if bits >> leaf & 1) for bits in splits(named.tree)
    )
    return {frozenset([side, frozenset(leaves) - side]) for side in sides if 1 < len(side) < len(leaves) - 1}
