"""The sum-of-pairs cost of aligned rows, and the certificate of its lower bound."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from strandline.pairwise.distances import edit_distance, window_words
from strandline.pairwise.scoring import ALPHABETS, GAP, Alphabet


def cost_of(rows: Sequence[str], alphabet: str) -> int:
    letters = ALPHABETS[alphabet]
    codes = np.array([letters.encode(row) for row in rows])
    counts = {code: (codes == code).sum(axis=0) for code in np.unique(codes).tolist()}
    clashes = (
        pair for pair in combinations(counts, 2) if pair[1] == letters.gap or not letters.compatible[pair]
    )
    return sum(int(counts[a] @ counts[b]) for a, b in clashes)


def bound_faults(
    rows: Sequence[str], alphabet: str, bound: int, certificate: Mapping[str, Any]
) -> Iterator[str]:
    """Each reason why `bound` does not follow from the certificate, for the sequences of these rows."""
    texts = [row.replace(GAP, "") for row in rows]
    if certificate.get("kind") == "edit_distances":
        yield from _distance_faults(texts, ALPHABETS[alphabet], bound, certificate["pairs"])
    elif certificate.get("kind") == "words":
        yield from _word_faults(texts, ALPHABETS[alphabet], bound, certificate)
    elif certificate.get("kind") == "lengths":
        if bound > sum(abs(a - b) for a, b in combinations(map(len, texts), 2)):
            yield f"the differences in length do not prove the bound {bound}"
    else:
        yield "the certificate is of no known kind"


def _distance_faults(
    texts: list[str], alphabet: Alphabet, bound: int, pairs: list[list[int]]
) -> Iterator[str]:
    if [(i, j) for i, j, _ in pairs] != list(combinations(range(len(texts)), 2)):
        yield "the certificate does not list each pair of rows once"
        return
    distance = cache(lambda first, second: edit_distance(first, second, alphabet))
    for i, j, stated in pairs:
        if (found := distance(texts[i], texts[j])) != stated:
            yield f"rows {i + 1} and {j + 1} are {found} edits apart, not {stated}"
    if (total := sum(stated for _, _, stated in pairs)) != bound:
        yield f"the pairs' distances add up to {total}, not to the bound {bound}"


def _word_faults(
    texts: list[str], alphabet: Alphabet, bound: int, certificate: Mapping[str, Any]
) -> Iterator[str]:
    size = certificate["size"]
    vocabularies, unclear = [], 0
    for text in texts:
        words = np.sort(window_words(alphabet.encode(text), size, alphabet.unknown))
        unclear += int(np.count_nonzero(words < 0))
        vocabularies.append(words[np.diff(words, prepend=-1) > 0])
    holders = np.unique(np.concatenate(vocabularies), return_counts=True)[1]
    unshared = int(holders @ (len(texts) - holders))
    if (unshared, unclear) != (certificate["unshared_words"], certificate["unclear_windows"]):
        yield f"the rows have {unshared} unshared words and {unclear} unclear windows, unlike the certificate"
    # Each edit accounts for at most 2 * size unshared words, and the number of edits is whole.
    if bound > 0 and (bound - 1) * 2 * size >= unshared - (len(texts) - 1) * unclear:
        yield f"the unshared words do not prove the bound {bound}"
