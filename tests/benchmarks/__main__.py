"""`make bench`: prints a Markdown table for each group of cases. Name groups or cases to run only those."""

import sys
import tempfile
from dataclasses import astuple
from pathlib import Path

from tests.benchmarks import accuracy, races, scale

GROUPS = {"races": races, "accuracy": accuracy, "scale": scale}


def rounded(figure):
    return "" if not figure else f"{figure:.3g}" if figure < 100 else f"{figure:,.0f}"


def main(wanted):
    known = {*GROUPS, *(name for group in GROUPS.values() for name in group.CASES)}
    if unknown := set(wanted) - known:
        sys.exit(f"no such case: {', '.join(unknown)}. Choose from {', '.join(sorted(known))}")
    for title, group in GROUPS.items():
        chosen = [case for name, case in group.CASES.items() if not wanted or {title, name} & set(wanted)]
        if chosen:
            print("\n| Work | Program | CPU s | Wall s | Peak MB | Result |\n|---|---|--:|--:|--:|---|")
        for case in chosen:
            with tempfile.TemporaryDirectory() as folder:
                for work, program, cost, result in case(Path(folder)):
                    figures = " | ".join(map(rounded, astuple(cost)))
                    print(f"| {work} | {program} | {figures} | {result} |", flush=True)


main(sys.argv[1:])
