"""The cutting of a large family into nested groups of relatives."""

from collections.abc import Sequence

from strandline.arrays import Codes
from strandline.multiple.guide import leaves_below, word_distances
from strandline.multiple.local_scores import score_distances, scores_fit
from strandline.pairwise.scoring import PROTEIN, Alphabet, protein_scoring
from strandline.phylogeny.distance_trees import upgma
from strandline.phylogeny.tree import Tree

GROUP_PARTS = 8
_FEWEST_ROOT_PARTS = 12

_CELLS_WORTH_SCORING = 100_000_000_000
# Relatives this close, about two fifths identical, are aligned better by descent than all against all.
_CLOSE_BY_SCORE, _CLOSE_BY_WORDS = 0.75, 0.5


def nested_groups(
    sequences: Sequence[Codes], alphabet: Alphabet, most_parts: int, threads: int
) -> dict[int, list[int]]:
    """Each group's parts, the whole family first. Sequences are numbered from 0, and groups after them."""
    if len(sequences) <= most_parts:
        return {len(sequences): list(range(len(sequences)))}
    if alphabet is PROTEIN and sum(map(len, sequences)) ** 2 / 2 <= _CELLS_WORTH_SCORING:
        scoring = protein_scoring(gap_open=9)
        if scores_fit(sequences, scoring):
            return flatten(upgma(score_distances(sequences, scoring, threads)), most_parts, _CLOSE_BY_SCORE)
    return flatten(upgma(word_distances(sequences, alphabet.unknown)), most_parts, _CLOSE_BY_WORDS)


def flatten(guide: Tree, most_parts: int, close: float) -> dict[int, list[int]]:
    """An ultrametric tree with fewer levels: some inner nodes, parents first, each with its new children.

    A node splits its most varied child until it has GROUP_PARTS. The root goes on to
    _FEWEST_ROOT_PARTS, and then to `most_parts` while that child's halves are further apart than `close`.
    """
    sizes, spans = leaves_below(guide).sum(axis=1).tolist(), [0.0] * len(guide)
    for node in range(guide.root):
        spans[guide.parents[node]] = spans[node] + 2 * guide.lengths[node]
    flat, pending = {}, [guide.root]
    while pending:
        top = pending.pop()
        parts = flat[top] = [top]
        while len(parts) < min(most_parts if top == guide.root else GROUP_PARTS, sizes[top]):
            widest = max(parts, key=lambda node: (spans[node], sizes[node]))
            if len(parts) >= _FEWEST_ROOT_PARTS and spans[widest] < close:
                break
            parts.remove(widest)
            parts += guide.children[widest]
        parts.sort()
        pending += [node for node in parts if sizes[node] > 1]
    return flat
