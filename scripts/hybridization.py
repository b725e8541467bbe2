"""A table of clones and probes to the order of probes with the fewest blocks, and its explanation."""

import math
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from strandline.workflow.job import Job, run
from strandline.errors import InputError
from strandline.formats.hybridization import Hybridization, read_hybridization, write_matrix, write_order
from strandline.formats.stats import write_json, write_stats
from strandline.formats.tables import write_table
from strandline.mapping.hybridization.hamming import Table
from strandline.mapping.hybridization.solve import ProbeMap, order_probes

MOST_CELLS = 200_000_000  # matrix.tsv spells out every one
MOST_LISTED_NAMES = 1_000_000
LARGEST_EXACT_COUNT = 2**53  # readers of JSON round larger integers


def main(job: Job) -> None:
    given = read_hybridization(job.input("source"))
    if len(given.clones) * len(given.probes) > MOST_CELLS:
        problem = f"{len(given.clones):,} clones by {len(given.probes):,} probes is over {MOST_CELLS:,} cells"
        raise InputError(job.input("source"), problem, "Split the table, for instance by chromosome")
    circular, screen = job.params["circular"] is True, job.settings["screen_chimeras"]

    found = order_probes(Table(given.hits, given.untested), circular, screen, job.seed)

    write_matrix(job.output("matrix"), given.clones, given.probes, given.hits, given.untested)
    write_order(job.output("order"), (given.probes[probe] for probe in found.order))
    write_adjacencies(job.output("adjacencies"), given, found)
    write_clones(job.output("clones"), given, found)
    write_conflict(job.output("conflict"), given, found)
    job.output("tree").write_text(
        found.shape.text(given.probes) + "\n" if found.shape else "", encoding="utf-8"
    )
    write_orders(job.output("orders"), given, found, job.settings["max_solutions"])
    proof_probes = [given.probes[probe] for probe in found.proof_probes]
    write_json(job.output("certificate"), {"probes": proof_probes, **found.proof} if found.proof else {})
    write_stats(job.output("stats"), **figures(given, found), circular=circular, screen_chimeras=screen)


def write_adjacencies(path: Path, given: Hybridization, found: ProbeMap) -> None:
    probes, clones_of = given.probes, given.hits.transposed()
    rows = []
    for each in found.adjacencies:
        shared = len(np.intersect1d(clones_of[each.left], clones_of[each.right], assume_unique=True))
        rows.append(
            [probes[each.left], probes[each.right], each.verdict, shared, each.extra_blocks, each.support]
        )
    write_table(path, ["left", "right", "verdict", "shared_clones", "extra_blocks", "support"], rows)


def write_clones(path: Path, given: Hybridization, found: ProbeMap) -> None:
    parts = (found.suspects.get(clone) for clone in range(len(given.clones)))
    rows = zip(given.clones, given.hits.sizes, given.untested.sizes, found.blocks, parts)
    write_table(path, ["clone", "hits", "untested", "blocks", "chimeric_parts"], rows)


def write_conflict(path: Path, given: Hybridization, found: ProbeMap) -> None:
    rows, columns = (found.conflict.rows, found.conflict.columns) if found.conflict else ([], [])
    hits = given.hits.take_rows(np.array(rows, int)).take_columns(np.array(columns, int))
    write_matrix(path, [given.clones[row] for row in rows], [given.probes[each] for each in columns], hits)


def write_orders(path: Path, given: Hybridization, found: ProbeMap, limit: int) -> None:
    width = len(given.probes)
    orders = islice(found.shape.orders(), min(limit, MOST_LISTED_NAMES // width + 1)) if found.shape else []
    rows = (
        [number, *(given.probes[probe] for probe in order)] for number, order in enumerate(orders, start=1)
    )
    write_table(path, ["order", *(str(place + 1) for place in range(width))], rows)


def figures(given: Hybridization, found: ProbeMap) -> dict[str, Any]:
    blocks = int(found.blocks.sum())
    gaps = blocks - int(np.count_nonzero(found.blocks))
    orders = found.shape.count_orders() if found.shape else None
    refuted = found.conflict or found.proof
    return {
        "objective": "blocks of ones",
        "value": blocks,
        "lower_bound": found.lower_bound,
        "proven_optimal": blocks == found.lower_bound,
        "gaps": gaps,
        "consecutive_ones": not gaps or (False if refuted else None),
        "orders": orders if orders and orders <= LARGEST_EXACT_COUNT else None,
        "orders_log10": round(math.log10(orders), 3) if orders else None,
        "clones": len(given.clones),
        "probes": len(given.probes),
        "untested_cells": len(given.untested.ones),
        "suspect_clones": len(found.suspects),
        "adjacencies": len(found.adjacencies),
        "firm_adjacencies": sum(each.verdict == "firm" for each in found.adjacencies),
    }


if __name__ == "__main__":
    run(main)
