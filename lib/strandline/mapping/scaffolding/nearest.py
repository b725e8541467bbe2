"""Each sample's nearest relatives in its dataset, by sketch."""

from collections.abc import Mapping, Sequence

import numpy as np

from strandline.strings.sketch import Sketch, sketch_distance

_FARTHEST = 0.25  # differences a base; beyond it, seeds no longer find the contigs
_SHORTLIST = 5  # times the relatives wanted


def nearest_relatives(
    sketches: Mapping[str, Sketch], pieces: Mapping[str, int], samples: Sequence[str], count: int
) -> dict[str, list[tuple[str, float]]]:
    """Up to `count` relatives of each of `samples` with their distances, the nearest first.

    Relatives are apt to break where the sample does, so half the places go to those in the fewest
    `pieces`. Distances are measured only to those that share the most hashes, or are the most whole.
    """
    names = sorted(sketches)
    hashes = np.concatenate([sketches[name].hashes for name in names])
    owners = np.repeat(np.arange(len(names)), [len(sketches[name].hashes) for name in names])
    distinct, word = np.unique(hashes, return_inverse=True)
    chosen = {}
    for sample in samples:
        held = np.zeros(len(distinct), np.bool_)
        held[np.searchsorted(distinct, sketches[sample].hashes)] = True
        shared = np.bincount(owners[held[word]], minlength=len(names))
        akin = [names[at] for at in np.argsort(-shared, kind="stable") if shared[at] and names[at] != sample]
        shortlist = {*akin[: _SHORTLIST * count], *sorted(akin, key=pieces.__getitem__)[: _SHORTLIST * count]}
        measured = sorted((sketch_distance(sketches[sample], sketches[name]), name) for name in shortlist)
        near = [(name, distance) for distance, name in measured if distance <= _FARTHEST]
        whole = sorted(near, key=lambda relative: pieces[relative[0]])[: (count + 1) // 2]
        taken = [*whole, *(relative for relative in near if relative not in whole)][:count]
        chosen[sample] = [relative for relative in near if relative in taken]
    return chosen
