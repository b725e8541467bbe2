"""The fragment lengths of a partial or double digest to every restriction map that explains them."""

import logging
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

from strandline.workflow.job import Job, run
from strandline.errors import InputError
from strandline.formats.digests import Digest, read_digests
from strandline.formats.stats import write_stats
from strandline.formats.tables import write_table
from strandline.mapping.digests.double import double_digest
from strandline.mapping.digests.maps import Maps
from strandline.mapping.digests.partial import partial_digest, site_count

log = logging.getLogger(__name__)


def main(job: Job) -> None:
    digests = read_digests(job.input("source"))
    tolerance, limit = job.settings["tolerance"], job.settings["max_solutions"]
    circular = job.params["circular"] is True
    if len(digests) == 1:
        check_partial(job.input("source"), digests[0], circular)
        found = partial_digest(digests[0].lengths, tolerance, limit)
    else:
        first, second, both = (digest.lengths for digest in digests)
        # On a line, the joint digest has at least one fragment fewer than the other two together.
        circular |= job.params["circular"] == "auto" and len(both) == len(first) + len(second)
        found = double_digest(first, second, both, circular, tolerance, limit)
    log.info("%d maps; the list is %s", len(found.maps), "complete" if found.complete else "cut short")

    measured = ((digest.name, plain(length)) for digest in digests for length in digest.lengths)
    write_table(job.output("digests"), ["digest", "length"], measured)
    header = ["map", "start", "end", "length", "cut_by", "error"]
    write_table(job.output("solutions"), header, pieces(found, digests))
    write_stats(
        job.output("stats"),
        **({} if found.maps else {"status": "failed", "reason": why_none(found, digests, tolerance)}),
        objective="largest relative error",
        value=found.maps[0].error if found.maps else None,
        lower_bound=None,
        kind="partial" if len(digests) == 1 else "double",
        circular=circular,
        tolerance=tolerance,
        solutions=len(found.maps),
        complete=found.complete,
    )


def check_partial(path: Path, digest: Digest, circular: bool) -> None:
    if circular:
        raise InputError(path, "partial digests of circles are not mapped", "Use a double digest")
    if site_count(len(digest.lengths)) is None:
        problem = f"a partial digest has 1, 3, 6, 10, 15... fragments, not {len(digest.lengths)}"
        raise InputError(path, problem, "Include the uncut molecule, and write a doubled band twice")


def pieces(found: Maps, digests: list[Digest]) -> Iterator[list[Any]]:
    cutters = ["", *(digest.name for digest in digests)]
    for number, each in enumerate(found.maps, start=1):
        stretches = pairwise(accumulate(each.pieces, initial=0.0))
        for (start, end), length, cutter in zip(stretches, each.pieces, each.cutters):
            yield [number, plain(start), plain(end), plain(length), cutters[cutter], each.error]


def plain(length: float) -> float:
    """Without a needless `.0` or the noise of summing."""
    rounded = float(f"{length:.12g}")
    return int(rounded) if rounded.is_integer() else rounded


def why_none(found: Maps, digests: list[Digest], tolerance: float) -> str:
    if not found.complete:
        return "The search reached its limit with no map. Lower map.tolerance, or map the molecule in parts."
    totals = ", ".join(f"{digest.name} {plain(sum(digest.lengths))}" for digest in digests)
    return (
        f"No map explains these lengths within a tolerance of {tolerance}. "
        + (f"The digests add up to: {totals}. " if len(digests) > 1 else "")
        + "Look for a missed or doubled band, or raise map.tolerance (0.02 allows 2%)."
    )


if __name__ == "__main__":
    run(main)
