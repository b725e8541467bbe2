"""Compiles the kernels for exact strings."""

from strandline.superstring.strings.solve import shortest_superstring


def warm_up() -> None:
    shortest_superstring(["AGGT", "GGTC", "GTGG", "TG"])  # greedy is one too long here, so every method runs
