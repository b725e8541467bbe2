"""A paragraph of methods for a paper, from the settings and choices that the run really used."""

from collections.abc import Iterator

from strandline.report.content import Section, counted, listed
from strandline.report.results import Results, Stats

_LAYOUTS = {
    "short_reads": "short reads were trimmed, corrected by their k-mer spectrum and joined by exact overlaps",
    "long_reads": "long reads were trimmed, joined by approximate overlaps and polished",
}
_SUPERSTRINGS = {"greedy": "the greedy rule", "cycle_cover": "a cycle cover", "exact": "an exact search"}
_ALIGNERS = {
    "progressive": "progressive profile alignment",
    "consistency": "consistency of pair-HMM posteriors",
    "center_star": "the centre-star method",
    "exact": "exact sum-of-pairs alignment",
}
_SEARCHES = {
    "given": "The tree's topology was given",
    "likelihood": "The tree was inferred by maximum likelihood",
    "parsimony": "The tree was inferred by maximum parsimony",
    "neighbor_joining": "The tree was inferred by neighbour joining",
    "upgma": "The tree was inferred by UPGMA",
    "tree_alignment": "The tree was inferred by a search on the tree-alignment cost",
}
_ANCESTORS = {
    "direct": "direct optimisation and exact three-way medians",
    "lifted": "the best lifted alignment",
    "exact": "Sankoff's exact recurrence",
}


def methods_section(results: Results) -> Section:
    made = results.provenance
    opening = f"The data were analysed with strandline {made['version']} (seed {made['seed']})."
    describe = {
        "fragments": _fragments,
        "hybridization": _probes,
        "digests": _digests,
        "gene_orders": _orders,
    }
    sentences = describe.get(results.kind, _genomes)(results)
    return Section("Methods", [" ".join([opening, *sentences])], "methods")


def _genomes(results: Results) -> Iterator[str]:
    yield from _assembly(results)
    if (aligned := results.stats("align"))["status"] == "ok":
        turned = "brought to one strand and origin and " * (
            aligned["alphabet"] == "dna" and aligned["circular"]
        )
        blocks = f" within {aligned['blocks']:,} collinear blocks" * (aligned["blocks"] > 1)
        method = _ALIGNERS.get(aligned["method"], aligned["method"])
        yield f"The {counted(aligned['sequences'], 'sequence')} were {turned}aligned by {method}{blocks}."
    if (tree := results.stats("tree"))["status"] == "ok":
        yield from _tree(results, tree)


def _assembly(results: Results) -> Iterator[str]:
    inputs = {each["role"]: each["file"] for each in results.provenance["inputs"]}
    every = results.sample_stats.values()
    if built := [stages["superstring"] for stages in every if "superstring" in stages]:
        if "overlap.screen" in inputs:
            yield f"Reads that matched {inputs['overlap.screen']} were removed."
        if "overlap.bait" in inputs:
            yield f"Reads were recruited iteratively, starting from {inputs['overlap.bait']}."
        layouts = "; ".join(_LAYOUTS[layout] for layout in sorted({each["layout"] for each in built}))
        yield f"For assembly, {layouts}. Contigs were laid out by {_SUPERSTRINGS[built[0]['method']]}."
    evidence = {kind for stages in every for kind in stages.get("map", {}).get("joins_by_evidence", {})}
    if evidence:
        kinds = listed(sorted(kind.replace("_", " ") for kind in evidence))
        yield f"Contigs were ordered by the consecutive-ones property with a PQ-tree (evidence: {kinds})."


def _tree(results: Results, stats: Stats) -> Iterator[str]:
    settings = results.provenance["settings"]["tree"]
    model = stats["model"]["name"] if stats["model"] else ""
    rooting = {
        "outgroup": f" and rooted on {listed(results.provenance['outgroup'])}",
        "midpoint": " and rooted at its midpoint",
    }
    under = f" under {model}" * (stats["search"] == "likelihood" and bool(model))
    yield f"{_SEARCHES[stats['search']]}{under}{rooting.get(stats['rooting'], '')}."
    if settings["support"] and model:
        yield f"Branch supports are SH-like approximate likelihood-ratio tests under {model}."
    effort = f" (effort {settings['effort']})" * (stats["method"] == "direct")
    bound = (
        "" if stats["lower_bound"] is None else f", against a proven lower bound of {stats['lower_bound']:,}"
    )
    yield f"Ancestors were reconstructed by {_ANCESTORS[stats['method']]}{effort}."
    yield f"{_costs(stats['costs'])}; ragged ends counted as {stats['ends']}."
    yield f"The tree-alignment cost was {stats['value']:,}{bound}."


def _costs(costs: Stats) -> str:
    price = costs["substitution"]
    if isinstance(price, dict) and "transition" in price:
        price = f"{price['transition']} (transitions) or {price['transversion']} (transversions)"
    elif isinstance(price, dict | str):
        price = f"their distance in {price.upper() if isinstance(price, str) else 'a given matrix'}"
    gap = f"{costs['gap_open']} + {costs['gap_extend']}k"
    return f"Substitutions cost {price}, and a gap of k letters {gap}"


def _fragments(results: Results) -> Iterator[str]:
    if (stats := results.stats("superstring", results.name))["status"] == "ok":
        strands = " on both strands" * stats["both_strands"]
        yield (
            f"Strings that lie in others were removed, all suffix-prefix overlaps{strands} were found from an"
            f" index, and a superstring was built by {_SUPERSTRINGS[stats['method']]}."
        )


def _probes(results: Results) -> Iterator[str]:
    if (stats := results.stats("map", results.name))["status"] == "ok":
        yield "The table was tested for the consecutive-ones property with a PQ-tree."
        if stats["screen_chimeras"]:
            yield "Clones that looked chimeric were split."
        if not stats["consecutive_ones"]:
            yield "Probes were ordered to minimise the blocks of ones, as a travelling-salesman problem."


def _digests(results: Results) -> Iterator[str]:
    tolerance = results.provenance["settings"]["map"]["tolerance"]
    yield f"Restriction maps were enumerated by backtracking, with a tolerance of {tolerance:.1%}."


def _orders(results: Results) -> Iterator[str]:
    yield "Reversal distances and sorting scenarios were computed exactly, after Hannenhalli and Pevzner."
