"""`make bench`: prints a Markdown table for each group of cases. Name groups or cases to run only those."""

import os
import sys
import tempfile
from dataclasses import astuple
from pathlib import Path

from tests.benchmarks import accuracy, planted, races, scale

GROUPS = {"races": races, "accuracy": accuracy, "planted": planted, "scale": scale}
RACE_ROUNDS = int(os.environ.get("ROUNDS", "3"))


def rounded(figure):
    return "" if not figure else f"{figure:.3g}" if figure < 100 else f"{figure:,.0f}"


def best_of(case, rounds):
    """Each row with its least figures. Other work on the machine only ever adds to them."""
    runs = []
    for _ in range(rounds):
        with tempfile.TemporaryDirectory() as folder:
            runs.append(list(case(Path(folder))))
    for rows in zip(*runs, strict=True):
        work, program, _, result = rows[-1]
        yield work, program, map(min, zip(*(astuple(cost) for _, _, cost, _ in rows))), result


def main(wanted):
    known = {*GROUPS, *(name for group in GROUPS.values() for name in group.CASES)}
    if unknown := set(wanted) - known:
        sys.exit(f"no such case: {', '.join(unknown)}. Choose from {', '.join(sorted(known))}")
    for title, group in GROUPS.items():
        chosen = [case for name, case in group.CASES.items() if not wanted or {title, name} & set(wanted)]
        if chosen:
            print("\n| Work | Program | CPU s | Wall s | Peak MB | Result |\n|---|---|--:|--:|--:|---|")
        for case in chosen:
            for work, program, figures, result in best_of(case, RACE_ROUNDS if group is races else 1):
                print(f"| {work} | {program} | {' | '.join(map(rounded, figures))} | {result} |", flush=True)


main(sys.argv[1:])
