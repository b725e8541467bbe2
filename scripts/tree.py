"""An alignment to a rooted tree, its ancestors, the changes on each branch and a bound on their cost."""

import logging
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from strandline.workflow.job import Job, run
from strandline.arrays import Codes, Floats
from strandline.errors import InputError
from strandline.formats.newick import read_topology, write_newick
from strandline.formats.sequences import Record, read_fasta, write_fasta
from strandline.formats.stats import require_ok, write_json, write_stats
from strandline.formats.tables import read_table
from strandline.formats.tree_tables import whole_if_whole, write_branches, write_mutations, write_unknown_gaps
from strandline.formats.vcf import CONTIG, write_vcf
from strandline.phylogeny.assessment import assess
from strandline.phylogeny.changes import KINDS, list_changes, times_changed
from strandline.phylogeny.history import History, spelled
from strandline.phylogeny.inference import Estimate, infer_tree, place_root
from strandline.phylogeny.naming import name_ancestors
from strandline.phylogeny.parsimony import with_parsimony_lengths
from strandline.phylogeny.rooting import is_split_off
from strandline.phylogeny.sites import site_patterns
from strandline.phylogeny.tree import Tree
from strandline.phylogeny.variants import list_variants
from strandline.treealign.alignment import TreeAlignment
from strandline.treealign.costs import Costs, TooLarge, costs_for, filled_in
from strandline.treealign.leaves import Leaves, leaves_of
from strandline.treealign.proof import prove
from strandline.treealign.search import search_tree
from strandline.treealign.solve import align_tree

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Samples:
    """The aligned samples in order of name, so that no result depends on the order in which they came."""

    names: list[str]
    codes: Codes
    leaves: Leaves
    ends: str


def main(job: Job) -> None:
    aligned_stats = require_ok(job.input("stats"))
    costs = read_costs(job, aligned_stats["alphabet"])
    samples = read_samples(job, costs, aligned_stats["circular"])
    search = "given" if job.inputs("topology") else job.settings["search"]
    outgroup = [leaf for leaf, name in enumerate(samples.names) if name in job.params["outgroup"]]

    if search == "given":
        given = read_topology(job.input("topology"), samples.names)
        estimate, names = Estimate(given.tree), given.names
    else:
        estimate, samples = infer(job, samples, costs)
        estimate, names = replace(estimate, tree=place_root(estimate.tree, outgroup)), samples.names
    tree, supports, likelihood_figures = weigh(job, estimate, samples, refit=search == "given")
    names = name_ancestors(tree, names)

    aligned = find_ancestors(job, tree, samples, costs)
    proof_figures = write_proof(job, aligned, costs, names, any_topology=search == "tree_alignment")
    change_figures = write_history(job, aligned, tree, names, supports)
    write_stats(
        job.output("stats"),
        **proof_figures,
        search=search,
        method=job.settings["method"],
        costs=filled_in(job.settings["costs"]),
        ends=samples.ends,
        alphabet=aligned_stats["alphabet"],
        samples=len(samples.names),
        root=names[-1],
        **describe_root(job, tree, outgroup),
        **likelihood_figures,
        **change_figures,
    )


def read_costs(job: Job, alphabet: str) -> Costs:
    try:
        return costs_for(alphabet, job.settings["costs"])
    except ValueError as error:
        raise InputError("the config", str(error), "Correct or remove the costs", "tree.costs") from None


def read_samples(job: Job, costs: Costs, circular: bool) -> Samples:
    alphabet, ends = costs.alphabet, job.settings["ends"]
    if ends == "auto":
        ends = "unknown" if alphabet.name == "dna" and not circular else "gaps"
    rows = dict(sorted((record.name, record.sequence) for record in read_fasta(job.input("alignment"))))
    leaf_of = {name: leaf for leaf, name in enumerate(rows)}
    table = read_table(job.input("missing"))
    missing = [(leaf_of[row["sample"]], int(row["start"]), int(row["end"])) for row in table]
    codes = np.array([alphabet.encode(row) for row in rows.values()])
    # Unless the user says otherwise, a circle that did not close still has unknown ends.
    if ends == "gaps" and not (circular and job.settings["ends"] == "auto"):
        missing = [(leaf, start, end) for leaf, start, end in missing if start > 0 and end < codes.shape[1]]
    for leaf, start, end in missing:
        stretch = codes[leaf, start:end]
        stretch[stretch == alphabet.gap] = alphabet.unknown
    return Samples(list(rows), codes, leaves_of(list(rows.values()), missing, alphabet.name, ends), ends)


def infer(job: Job, samples: Samples, costs: Costs) -> tuple[Estimate, Samples]:
    """`tree_alignment` goes on from the parsimony tree, and aligns the samples anew as it goes."""
    search, alphabet = job.settings["search"], costs.alphabet
    first_search = "parsimony" if search == "tree_alignment" else search
    estimate = infer_tree(samples.codes, alphabet, first_search, job.seed, costs.substitution)
    if search != "tree_alignment":
        return estimate, samples
    start = place_root(estimate.tree, [])
    tree, leaves = search_tree(start, samples.leaves, costs, job.settings["effort"], job.seed, job.threads)
    tree = with_parsimony_lengths(tree, site_patterns(samples.codes, alphabet))
    return Estimate(tree), replace(samples, leaves=leaves)


def weigh(job: Job, estimate: Estimate, samples: Samples, refit: bool) -> tuple[Tree, Floats, dict[str, Any]]:
    """The supports and the likelihood. With `refit`, the tree takes the lengths of highest likelihood."""
    tree, with_supports = estimate.tree, job.settings["support"]
    if tree.leaf_count < 2 or not (refit or with_supports or estimate.model):
        return tree, np.full(len(tree), np.nan), {"log_likelihood": None, "model": None}
    found = assess(
        tree, site_patterns(samples.codes, samples.leaves.alphabet), estimate.model, with_supports, job.seed
    )
    log.info("log likelihood under %s: %.2f", found.model.name, found.log_likelihood)
    figures = {"log_likelihood": round(found.log_likelihood, 2), "model": found.model.description()}
    return found.tree if refit else tree, found.supports, figures


def find_ancestors(job: Job, tree: Tree, samples: Samples, costs: Costs) -> TreeAlignment:
    method, effort = job.settings["method"], job.settings["effort"]
    try:
        return align_tree(tree, samples.leaves, costs, method, effort, job.seed, job.threads)
    except TooLarge as error:
        raise InputError("the config", str(error), "Use `method: direct`", "tree.method") from None


def write_proof(
    job: Job, aligned: TreeAlignment, costs: Costs, names: list[str], any_topology: bool
) -> dict[str, Any]:
    proof = prove(aligned, costs, names, any_topology, job.threads)
    log.info("cost %s, lower bound %s", aligned.cost, proof.lower_bound)
    write_json(job.output("certificate"), proof.certificate)
    return {
        "objective": "tree-alignment cost",
        "value": whole_if_whole(aligned.cost),
        "lower_bound": proof.lower_bound,
        "bound_holds_for": "every topology" if any_topology else "this topology",
        "topology_bound": proof.topology_bound,
        "proven_optimal": aligned.cost == proof.lower_bound or (aligned.proven_optimal and not any_topology),
    }


def write_history(
    job: Job, aligned: TreeAlignment, tree: Tree, names: list[str], supports: Floats
) -> dict[str, Any]:
    history = History(tree, aligned.rows, aligned.unknown, aligned.leaves.alphabet)
    changes, root = list_changes(history), spelled(history.rows[-1])
    variants = list_variants(history) if history.alphabet.name == "dna" else []
    log.info("%d changes, %d variants against the root", len(changes), len(variants))
    write_newick(job.output("tree"), tree, names)
    write_fasta(
        job.output("nodes"), (Record(n, "", row.tobytes().decode()) for n, row in zip(names, history.rows))
    )
    write_fasta(job.output("root"), [Record(CONTIG, "", root)])
    write_unknown_gaps(job.output("missing"), history, names)
    write_mutations(job.output("mutations"), history, names, changes)
    write_branches(job.output("branches"), tree, names, supports, aligned.edge_costs, changes)
    write_vcf(job.output("variants"), names[: tree.leaf_count], len(root), variants)
    counts = Counter(change.kind for change in changes)
    recurrent = {change.site for change, times in zip(changes, times_changed(changes)) if times > 1}
    return {
        "columns": history.rows.shape[1],
        "root_length": len(root),
        **{f"{kind}s": counts[kind] for kind in KINDS},
        "recurrent_sites": len(recurrent),
        "variants": len(variants),
    }


def describe_root(job: Job, tree: Tree, outgroup: list[int]) -> dict[str, Any]:
    if job.inputs("topology"):
        rooting = "given"
    else:
        rooting = "outgroup" if 0 < len(outgroup) < tree.leaf_count else "midpoint"
    warnings = []
    if job.params["outgroup"] and rooting == "midpoint":
        warnings.append("The outgroup has none or all of the tree's samples, so the root is at the midpoint.")
    elif outgroup and not is_split_off(tree, outgroup):
        reason = "a given topology keeps its root" if rooting == "given" else "no branch of the tree does"
        warnings.append(f"The root does not part the outgroup from the other samples: {reason}.")
    for warning in warnings:
        log.warning(warning)
    return {"rooting": rooting, "warnings": warnings}


if __name__ == "__main__":
    run(main)
