"""Signed gene orders to the reversal distance of each pair, with reversals that achieve it."""

import logging
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

import numpy as np

from strandline.workflow.job import Job, run
from strandline.errors import InputError, TooLittleData
from strandline.formats.gene_orders import GeneOrder, read_gene_orders, write_gene_orders
from strandline.formats.reversals import write_reversals
from strandline.formats.stats import write_stats
from strandline.formats.tables import write_table
from strandline.multiple.reversals import Comparison, compare_orders

log = logging.getLogger(__name__)

MOST_WORK = 200_000_000  # genes visited: a pair at distance d takes d passes over about d of them


def main(job: Job) -> None:
    orders = read_orders(job)
    names, signed = [order.name for order in orders], numbered(orders)
    refuse_if_too_large(job, signed)
    log.info("comparing %d orders", len(orders))
    distances, bounds = np.zeros((2, len(orders), len(orders)), int)

    def pairs() -> Iterator[tuple[str, str, Comparison]]:
        for i, j in combinations(range(len(orders)), 2):
            pair = compare(signed[i], signed[j], bool(orders[i].circular or orders[j].circular))
            if not pair.source:
                problem = f"{names[i]!r} and {names[j]!r} have no gene in common"
                raise InputError(job.input("source"), problem, "Name each gene alike in all genomes")
            distances[i, j], bounds[i, j] = pair.distance, pair.cycle_bound
            yield names[i], names[j], pair

    write_reversals(job.output("reversals"), pairs())
    write_gene_orders(job.output("orders"), orders)
    lines = ([name, *row] for name, row in zip(names, (distances + distances.T).tolist()))
    write_table(job.output("distances"), ["sample", *names], lines)
    genes = [set(map(abs, order)) for order in signed]
    write_stats(
        job.output("stats"),
        objective="reversals over all pairs",
        value=distances.sum(),
        lower_bound=bounds.sum(),
        proven_optimal=True,
        genomes=len(orders),
        genes=len(set.union(*genes)),
        shared_genes=len(set.intersection(*genes)),
        most_reversals=distances.max(),
    )


def read_orders(job: Job) -> list[GeneOrder]:
    """By name. The dataset's `circular` overrules the file's marks, unless it is `auto`."""
    orders = sorted(read_gene_orders(job.input("source")), key=lambda order: order.name)
    if len(orders) < 2:
        raise TooLittleData("There is only one gene order, so nothing to compare it with. Add another.")
    circular = job.params["circular"]
    return orders if circular == "auto" else [replace(order, circular=circular) for order in orders]


def numbered(orders: list[GeneOrder]) -> list[tuple[int, ...]]:
    genes = sorted({gene.removeprefix("-") for order in orders for gene in order.genes})
    number_of = {gene: number for number, gene in enumerate(genes, 1)}
    number_of |= {f"-{gene}": -number for gene, number in number_of.items()}
    return [tuple(number_of[gene] for gene in order.genes) for order in orders]


def refuse_if_too_large(job: Job, signed: list[tuple[int, ...]]) -> None:
    first, *others = distinct = list(dict.fromkeys(signed))
    sample = others[:: len(others) // 20 + 1]
    work = sum(len(other) + compare(first, other, False).distance ** 2 for other in sample)
    if work * math.comb(len(distinct), 2) > MOST_WORK * len(sample):
        problem = "there are too many orders, too far apart, to sort every pair"
        raise InputError(job.input("source"), problem, "Split the genomes into groups of relatives")


@lru_cache(maxsize=2_000)
def compare(first: tuple[int, ...], second: tuple[int, ...], circular: bool) -> Comparison:
    return compare_orders(first, second, circular, directed=True)


if __name__ == "__main__":
    run(main)
