"""Comparing every genome with the central one."""

from collections.abc import Iterable, Mapping

import numpy as np

from strandline.jit import in_threads
from strandline.multiple.genomes.matches import Joined
from strandline.multiple.genomes.runs import Homology, Run, find_homology
from strandline.multiple.genomes.stretch import Genome
from strandline.strings.encoding import UNKNOWN, encode

_REACH = 20_000  # bases; so far from a match, its diagonal still says where a base belongs


def compare_all(
    genomes: Mapping[int, Genome], reference: int, shortest_block: int, threads: int
) -> dict[int, Homology]:
    """Each other genome's homology with the reference.

    One that has only what the reference has as N is compared again, once the others have filled those in.
    """

    def compared(numbers: list[int], target: Joined) -> dict[int, Homology]:
        found = in_threads(lambda n: find_homology(genomes[n], target, shortest_block), numbers, threads)
        return dict(zip(numbers, found))

    homologies = compared([number for number in genomes if number != reference], Joined(genomes[reference]))
    if orphans := [number for number, homology in homologies.items() if not homology.runs]:
        patched = Joined(genomes[reference])
        if _patch(patched, (run for homology in homologies.values() for run in homology.runs)):
            homologies |= compared(orphans, patched)
    return homologies


def _patch(target: Joined, runs: Iterable[Run]) -> bool:
    """Give each N the base that a run has on the diagonal of the match before it. True if any got one."""
    unknown = holes = np.flatnonzero(target.codes == UNKNOWN)
    for run in runs:
        start, end = target.starts[run.target : run.target + 2]
        own = holes[(holes >= start) & (holes < end)] - start
        match = np.maximum(np.searchsorted(run.target_starts, own) - 1, 0)
        facing = own + (run.query_starts - run.target_starts)[match]
        inside = (facing >= 0) & (facing < run.query.length)
        inside &= np.abs(own - run.target_starts[match]) < _REACH
        if inside.any():
            target.codes[start + own[inside]] = encode(run.query.text)[facing[inside]]
            holes = holes[target.codes[holes] == UNKNOWN]
    return len(holes) < len(unknown)
