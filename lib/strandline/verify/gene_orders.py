"""Each scenario turns one gene order into the other, and the cycles of their breakpoint graph bound it."""

from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise
from pathlib import Path

from strandline.formats.gene_orders import read_gene_orders
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table

_End = tuple[str, bool]  # a gene, and whether this is its head


def check(folder: Path) -> Iterator[str]:
    orders = {order.name: order for order in read_gene_orders(folder / "gene_orders.txt")}
    rows, stats = read_table(folder / "reversals.tsv"), read_json(folder / "stats.json")
    if [(row["first"], row["second"]) for row in rows] != list(combinations(orders, 2)):
        yield "reversals.tsv does not list each pair of gene_orders.txt once."
        return
    expected = {(name, name): "0" for name in orders}
    for row in rows:
        first, second = orders[row["first"]], orders[row["second"]]
        expected[first.name, second.name] = expected[second.name, first.name] = row["distance"]
        if (row["circular"] == "true") != (first.circular or second.circular):
            yield f"reversals.tsv, {first.name} to {second.name}: `circular` is not as in gene_orders.txt."
        yield from pair_faults(first.genes, second.genes, row, directed=True)
    matrix = [list(line.values()) for line in read_table(folder / "distances.tsv")]
    if matrix != [[name, *(expected[name, other] for other in orders)] for name in orders]:
        yield "distances.tsv does not hold the distances of reversals.tsv."
    for key, column in (("value", "distance"), ("lower_bound", "cycle_bound")):
        if stats[key] != (total := sum(int(row[column]) for row in rows)):
            yield f"stats.json gives {key} {stats[key]}, but the pairs of reversals.tsv add up to {total}."


def pair_faults(first: list[str], second: list[str], row: Mapping[str, str], directed: bool) -> Iterator[str]:
    """What is wrong with a row of reversals.tsv, for two orders of names with a minus where reversed."""
    shared = {gene.lstrip("-") for gene in first} & {gene.lstrip("-") for gene in second}
    source, target = ([gene for gene in order if gene.lstrip("-") in shared] for order in (first, second))
    circular = row["circular"] == "true"
    readings = [target] if directed or circular else [target, _flipped(target)]
    goals = [_links(reading, circular) for reading in readings]
    pair = f"reversals.tsv, {row['first']} to {row['second']}"

    order, steps = list(source), row["scenario"].split()
    for step in steps:
        start, end = map(int, step.split(".."))
        order[start - 1 : end] = _flipped(order[start - 1 : end])
    if _links(order, circular) not in goals:
        yield f"{pair}: the scenario does not lead from the one order to the other."
    if len(steps) != int(row["distance"]):
        yield f"{pair}: the scenario has {len(steps)} reversals, not {row['distance']}."
    bound = min(_cycle_bound(_links(source, circular), goal) for goal in goals)
    if bound != int(row["cycle_bound"]):
        yield f"{pair}: the cycles give the bound {bound}, not {row['cycle_bound']}."


def _flipped(genes: list[str]) -> list[str]:
    return [gene[1:] if gene.startswith("-") else f"-{gene}" for gene in reversed(genes)]


def _links(order: list[str], circular: bool) -> dict[_End, _End]:
    """Which end of a gene touches which. A linear order is closed by a gene without a name."""
    ring = order if circular else ["", *order]
    links = {}
    for left, right in pairwise(ring + ring[:1]):
        leaving, entering = (
            (left.lstrip("-"), not left.startswith("-")),
            (right.lstrip("-"), right.startswith("-")),
        )
        links[leaving], links[entering] = entering, leaving
    return links


def _cycle_bound(links: dict[_End, _End], goal: dict[_End, _End]) -> int:
    """A reversal swaps two links, and so adds at most one to the cycles that alternate between the sets."""
    unvisited, cycles = set(links), 0
    for end in links:
        cycles += end in unvisited
        while end in unvisited:
            unvisited -= {end, links[end]}
            end = goal[links[end]]
    return len(links) // 2 - cycles
