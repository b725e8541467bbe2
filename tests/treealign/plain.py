"""Slow, plain tree alignment to compare with, and small random problems."""

import itertools
from functools import cache

import numpy as np
from hypothesis import strategies as st

from strandline.treealign.costs import costs_for
from strandline.treealign.leaves import leaves_of
from tests.phylogeny.shapes import random_tree

READINGS = {"N": ["", "A", "C", "G", "T"], "R": ["A", "G"]}
DETOUR = {"A": {"C": 7, "G": 1, "T": 4}, "C": {"G": 2, "T": 1}, "G": {"T": 3}}  # A to C is cheaper through G

UNIT = costs_for("dna", {"gap_open": 0})
AFFINE = costs_for("dna", {})
COSTS = [
    UNIT,
    AFFINE,
    costs_for(
        "dna", {"substitution": {"transition": 1, "transversion": 2.5}, "gap_open": 0, "gap_extend": 1.5}
    ),
    costs_for("dna", {"substitution": 4, "gap_open": 9, "gap_extend": 1}),
    costs_for("dna", {"substitution": DETOUR, "gap_open": 1, "gap_extend": 3}),
]


def padded(sequences, alphabet="dna", ends="gaps"):
    """Leaves in the worst of alignments: no two share a column."""
    width, starts = sum(map(len, sequences)), itertools.accumulate(map(len, sequences), initial=0)
    rows = [("-" * start + sequence).ljust(width, "-") for start, sequence in zip(starts, sequences)]
    leaves = leaves_of(rows, [], alphabet, ends)
    leaves.cells[np.array([list(row) for row in rows]).T.reshape(leaves.cells.shape) == "-"] = 0
    return leaves


@st.composite
def problems(draw, leaves=(1, 4), length=4, letters="AACGTNR"):
    count = draw(st.integers(*leaves))
    sequences = draw(st.lists(st.text(letters, max_size=length), min_size=count, max_size=count))
    tree = random_tree(count, np.random.default_rng(draw(st.integers(0, 99))), most_children=4)
    return tree, sequences, draw(st.sampled_from(COSTS))


def rows_of(aligned):
    return [row.tobytes().decode() for row in aligned.rows]


def pair_price(costs, a, b):
    letters = costs.alphabet.plain
    return min(
        costs.substitution[letters.index(x), letters.index(y)]
        for x in READINGS.get(a, a)
        for y in READINGS.get(b, b)
        if x and y
    )


@cache
def distance(a, b, costs):
    """Between plain sequences, in units."""

    @cache
    def rest(i, j, last):
        options = [0] if (i, j) == (len(a), len(b)) else []
        if i < len(a) and j < len(b):
            options.append(pair_price(costs, a[i], b[j]) + rest(i + 1, j + 1, ""))
        if i < len(a):
            options.append(costs.gap_extend + costs.gap_open * (last != "a") + rest(i + 1, j, "a"))
        if j < len(b):
            options.append(costs.gap_extend + costs.gap_open * (last != "b") + rest(i, j + 1, "b"))
        return min(options)

    return rest(0, 0, "")


def completions(sequence):
    return sorted({"".join(each) for each in itertools.product(*(READINGS.get(x, x) for x in sequence))})


def optimum(tree, sequences, costs, letters, longest):
    """The least cost when every ancestor may be any string of up to `longest` of these letters."""
    strings = [
        "".join(each) for size in range(longest + 1) for each in itertools.product(letters, repeat=size)
    ]
    below = [dict.fromkeys(completions(sequence), 0) for sequence in sequences]
    for children in tree.children[len(sequences) :]:
        below.append(
            {
                string: sum(
                    min(cost + distance(other, string, costs) for other, cost in below[child].items())
                    for child in children
                )
                for string in strings
            }
        )
    return costs.value(min(below[-1].values()))


def written_cost(aligned, costs):
    """What the rows cost as they are aligned, an unknown cell being whatever its parent has."""
    rows, total = rows_of(aligned), 0
    for node, parent in enumerate(aligned.tree.parents[:-1]):
        last = ""
        for old, new, unknown in zip(rows[parent], rows[node], aligned.unknown[node]):
            if old in "-N" and (unknown or new == "-"):
                continue
            kind = "" if unknown else "insertion" if old == "-" else "deletion" if new == "-" else ""
            if kind:
                total += costs.gap_extend + costs.gap_open * (kind != last)
            elif not unknown:
                total += pair_price(costs, old, new)
            last = kind
    return costs.value(total)


def evolved(tree, length, rng, changes, indels, longest=6):
    """The true aligned rows of all nodes, with so many substitutions and indels on each branch."""
    rows = {tree.root: list(rng.choice(list("ACGT"), length))}
    for node in reversed(range(tree.root)):
        row = rows[node] = list(rows[tree.parents[node]])
        for at in rng.integers(len(row), size=changes):
            row[at] = "-" if row[at] == "-" else rng.choice(list("ACGT".replace(row[at], "")))
        for at, size in zip(rng.integers(len(row), size=indels), rng.integers(1, longest + 1, size=indels)):
            if rng.random() < 0.5:
                row[at : at + size] = "-" * len(row[at : at + size])
                continue
            for other in rows.values():
                other[at:at] = rng.choice(list("ACGT"), size) if other is row else "-" * size
    return ["".join(rows[node]) for node in range(len(tree))]
