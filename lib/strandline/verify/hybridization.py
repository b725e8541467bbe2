"""Checks a probe order: its blocks, their lower bound, and the conflict that explains them."""

from collections.abc import Iterator
from itertools import pairwise, repeat
from pathlib import Path
from typing import Any

import numpy as np

from strandline.arrays import Flags
from strandline.formats.hybridization import read_order
from strandline.formats.stats import read_json
from strandline.formats.tables import read_table
from strandline.verify.path_proof import proven_ceiling

_WIDEST_CONFLICT = 16  # wider ones are compared with the matrix, but not solved again


def check(folder: Path) -> Iterator[str]:
    stats, order = read_json(folder / "stats.json"), read_order(folder / "order.txt")
    clones, probes = _read_cells(folder / "matrix.tsv")
    if sorted(order) != sorted(probes):
        yield "order.txt does not list each probe of matrix.tsv once."
        return
    circular = stats["circular"]
    blocks = {name: _blocks("".join(row[probe] for probe in order), circular) for name, row in clones.items()}
    if (total := sum(blocks.values())) != stats["value"]:
        yield f"order.txt gives matrix.tsv {total} blocks, but stats.json says {stats['value']}."
    if {row["clone"]: int(row["blocks"]) for row in read_table(folder / "clones.tsv")} != blocks:
        yield "clones.tsv does not give each clone's blocks."
    pairs = [(row["left"], row["right"]) for row in read_table(folder / "adjacencies.tsv")]
    if pairs[: len(order) - 1] != list(pairwise(order)):
        yield "adjacencies.tsv does not follow order.txt."

    bound = sum(count > 0 for count in blocks.values())
    if certificate := read_json(folder / "certificate.json"):
        bound = max(bound, _proven_bound(list(clones.values()), certificate, circular, stats["lower_bound"]))
    if stats["lower_bound"] > bound:
        yield f"certificate.json proves a bound of {bound}, but stats.json says {stats['lower_bound']}."

    if stats["proven_optimal"] and stats["lower_bound"] != stats["value"]:
        yield "stats.json calls the order optimal, but its bound is lower."

    for row in read_table(folder / "orders.tsv"):
        number, *other = row.values()
        lines = ("".join(cells[probe] for probe in other) for cells in clones.values())
        if sorted(other) != sorted(probes) or any(_blocks(line, circular) > 1 for line in lines):
            yield f"Order {number} of orders.tsv does not keep each clone's probes together."
            break
    yield from _check_conflict(_read_cells(folder / "conflict.tsv")[0], clones, circular)


def _read_cells(path: Path) -> tuple[dict[str, dict[str, str]], list[str]]:
    """Each clone's cells by probe, and the probes."""
    rows = read_table(path)
    corner, *probes = rows[0] if rows else [""]
    return {row.pop(corner): row for row in rows}, probes


def _blocks(line: str, circular: bool) -> int:
    """Untested cells are empty, so they are not in the line."""
    return ((line[-1:] if circular else "0") + line).count("01") or int("1" in line)


def _proven_bound(rows: list[dict[str, str]], certificate: dict[str, Any], circular: bool, claim: int) -> int:
    """Blocks are half the length of a Hamming tour, which on a line also visits a column of zeros.

    Leaving probes out adds no block, so a bound for some of them holds for all.
    """
    probes = certificate["probes"]
    if len(set(probes)) < len(probes) or not set(probes) <= set(rows[0]):
        return 0
    cells = np.array([([] if circular else ["0"]) + [row[probe] for probe in probes] for row in rows])
    if "exhaustive" in certificate:
        return 0 if _can_beat(cells.tolist(), claim) else claim
    ones: Flags = cells == "1"
    zeros: Flags = cells == "0"
    differing = (ones.T.astype(np.float32) @ zeros.astype(np.float32)).astype(np.int64)
    distances = differing + differing.T
    from_first = distances[0, 1:]
    ceiling = proven_ceiling(from_first[:, None] + from_first - distances[1:, 1:], 1, certificate)
    endless = int((ones.any(axis=1) & ~zeros.any(axis=1)).sum())
    return 0 if ceiling is None else int(from_first.sum()) - ceiling // 2 + endless


def _can_beat(rows: list[list[str]], blocks: int) -> bool:
    """Whether any circular order has fewer blocks. Orders grow a probe at a time, while they still could.

    Of a row's cells so far, the future needs only the first and the latest.
    """
    endless = sum("1" in row and "0" not in row for row in rows)
    unused = frozenset(range(1, len(rows[0])))
    fewest_changes = {(unused, tuple(row[0] * 2 for row in rows)): 0}
    for _ in range(len(unused)):
        earlier, fewest_changes = fewest_changes, {}
        for (unused, ends), changes in earlier.items():
            for probe in unused:
                lines = [(end or row[probe]) + row[probe] for end, row in zip(ends, rows)]
                total = changes + sum(line[1:] in ("01", "10") for line in lines)
                state = unused - {probe}, tuple(line[:1] + line[-1:] for line in lines)
                ahead = sum(map(_changes_ahead, rows, state[1], repeat(state[0])))
                if total + ahead < 2 * (blocks - endless):
                    fewest_changes[state] = min(total, fewest_changes.get(state, total))
    return bool(fewest_changes) and blocks > endless


def _changes_ahead(row: list[str], ends: str, unused: frozenset[int]) -> int:
    if ends in ("00", "11"):
        return 2 * any(row[probe] not in ("", ends[0]) for probe in unused)
    return int(ends != "")


def _check_conflict(
    conflict: dict[str, dict[str, str]], clones: dict[str, dict[str, str]], circular: bool
) -> Iterator[str]:
    if any(not row.items() <= clones.get(name, {}).items() for name, row in conflict.items()):
        yield "conflict.tsv is not a part of matrix.tsv."
    elif conflict:
        rows = [list(row.values()) for row in conflict.values()]
        if circular:  # arcs stay arcs when complemented, and those that avoid the first probe lie on a line
            rows = [[str(int(cell != row[0])) for cell in row] for row in rows]
        if len(rows[0]) <= _WIDEST_CONFLICT and _has_order(rows):
            yield "The clones of conflict.tsv have a valid order."


def _has_order(rows: list[list[str]]) -> bool:
    """Grows orders from the left. A probe can come next if it is in every row begun and unfinished."""
    sets = [frozenset(place for place, cell in enumerate(row) if cell == "1") for row in rows]
    everything = frozenset(range(len(rows[0])))
    starts: set[frozenset[int]] = {frozenset()}
    for _ in everything:
        starts = {
            start | {probe}
            for start in starts
            for probe in everything.intersection(*(row for row in sets if row & start and row - start))
            - start
        }
    return bool(starts)
