"""Checks restriction maps by cutting each one again and comparing the fragments with those measured."""

from collections.abc import Iterator
from itertools import accumulate, combinations, pairwise
from math import inf
from pathlib import Path

from strandline.formats.stats import read_json
from strandline.formats.tables import read_table

_ROUNDING = 1e-6


def check(folder: Path) -> Iterator[str]:
    stats = read_json(folder / "stats.json")
    measured: dict[str, list[float]] = {}
    for row in read_table(folder / "digests.tsv"):
        measured.setdefault(row["digest"], []).append(float(row["length"]))
    maps: dict[str, list[dict[str, str]]] = {}
    for row in read_table(folder / "solutions.tsv"):
        maps.setdefault(row["map"], []).append(row)
    if len(maps) != stats["solutions"]:
        yield f"solutions.tsv has {len(maps)} maps, but stats.json says {stats['solutions']}."

    errors = []
    for number, pieces in maps.items():
        sites = list(accumulate((float(piece["length"]) for piece in pieces), initial=0.0))
        stated = [(float(piece["start"]), float(piece["end"])) for piece in pieces]
        drift = max(abs(a - b) for pair in zip(stated, pairwise(sites)) for a, b in zip(*pair))
        if drift > _ROUNDING * sites[-1]:
            yield f"The positions of map {number} in solutions.tsv do not follow from its lengths."
        cut_by = [piece["cut_by"] for piece in pieces]
        fragments = _fragments(sites, cut_by, list(measured), stats["circular"])
        errors.append(max(map(_largest_error, fragments, measured.values())))
        if errors[-1] > min(stats["tolerance"], float(pieces[0]["error"])) + _ROUNDING:
            yield f"Map {number} of solutions.tsv does not give the lengths of digests.tsv."
    if errors and min(errors) > stats["value"] + _ROUNDING:
        yield f"No map of solutions.tsv fits as well as stats.json says, to {stats['value']}."


def _fragments(
    sites: list[float], cut_by: list[str], digests: list[str], circular: bool
) -> list[list[float]]:
    """What each digest would show. The last of three is that by both enzymes."""
    if len(digests) == 1:
        return [[end - start for start, end in combinations(sites, 2)]]
    fragments = []
    for cutters in ([digests[0], digests[2]], digests[1:], digests):
        cuts = [site for site, cutter in zip(sites[1:], cut_by) if cutter in cutters]
        cuts = cuts + [cut + sites[-1] for cut in cuts[:1]] if circular else [0.0, *cuts, sites[-1]]
        fragments.append([end - start for start, end in pairwise(cuts)])
    return fragments


def _largest_error(fragments: list[float], measured: list[float]) -> float:
    if len(fragments) != len(measured):
        return inf
    return max(abs(fragment / length - 1) for fragment, length in zip(sorted(fragments), sorted(measured)))
