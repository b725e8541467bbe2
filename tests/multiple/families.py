"""Families of sequences with a known alignment, and plain measures of alignments."""

import random
from itertools import combinations, count

from hypothesis import strategies as st

from strandline.pairwise.scoring import DNA


def texts(letters="ACGT", longest=6, shortest=0):
    return st.text(letters, min_size=shortest, max_size=longest)


def random_text(length, seed, letters="ACGT"):
    return "".join(random.Random(seed).choices(letters, k=length))


def family(generations, length, change, seed, letters="ACGT"):
    """2 ** generations sequences, and for each of their letters the ancestral site that it comes from."""
    rng, sites = random.Random(seed), count()

    def new(size):
        return [(rng.choice(letters), next(sites)) for _ in range(size)]

    def child(parent):
        own = [(rng.choice(letters) if rng.random() < change else letter, site) for letter, site in parent]
        for _ in range(round(len(own) * change / 12)):
            at, size = rng.randrange(len(own)), rng.randint(1, 5)
            own = own[:at] + (new(size) + own[at:] if rng.random() < 0.5 else own[at + size :])
        return own

    members = [new(length)]
    for _ in range(generations):
        members = [child(parent) for parent in members for _ in range(2)]
    return ["".join(letter for letter, _ in own) for own in members], [
        [site for _, site in own] for own in members
    ]


def share_right(rows, sites):
    """The share of the pairs of homologous letters that stand in one column."""
    columns = [
        dict(zip(own, (at for at, letter in enumerate(row) if letter != "-")))
        for row, own in zip(rows, sites)
    ]
    right = [a[site] == b[site] for a, b in combinations(columns, 2) for site in a.keys() & b.keys()]
    return sum(right) / len(right)


def column_cost(column):
    def clash(a, b):
        return a != b if "-" in (a, b) else not DNA.compatible[tuple(DNA.encode(a + b))]

    return sum(clash(a, b) for a, b in combinations(column, 2))


def plain_cost(rows):
    return sum(map(column_cost, zip(*rows)))


def is_alignment_of(rows, sequences):
    has_empty_column = any(set(column) == {"-"} for column in zip(*rows, strict=True))
    return [row.replace("-", "") for row in rows] == list(sequences) and not has_empty_column


def all_paths(height, width):
    """Each way to align two sequences, as a string of B (both advance), F (the first) and S (the second)."""
    if not height and not width:
        yield ""
    for step, down, across in (("B", 1, 1), ("F", 1, 0), ("S", 0, 1)):
        if height >= down and width >= across:
            yield from (path + step for path in all_paths(height - down, width - across))


def walk(path):
    """Each step, with how much of the two sequences lies before it."""
    i = j = 0
    for step in path:
        yield step, i, j
        i, j = i + (step != "S"), j + (step != "F")


def as_path(steps):
    return "".join("BFS"[step] for step in steps)
