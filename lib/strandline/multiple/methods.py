"""The methods of multiple alignment, and the choice between them."""

import math
from collections.abc import Sequence

import numpy as np

from strandline.arrays import Codes
from strandline.errors import TooLittleData
from strandline.multiple.center_star import center_star
from strandline.multiple.consistency import consistency
from strandline.multiple.exact import TooLarge, exact
from strandline.multiple.groups import GROUP_PARTS
from strandline.multiple.guide import word_distances
from strandline.multiple.layout import spell
from strandline.multiple.models import pair_models, profile_scoring
from strandline.multiple.progressive import progressive
from strandline.pairwise.scoring import ALPHABETS, DNA, GAP, PROTEIN, Alphabet, cost_scoring

MOST_SEQUENCES = 10_000

_LONGEST_FOR_CONSISTENCY = {PROTEIN: 10_000, DNA: 5_000}
_FEWEST_GROUPS, _MOST_GROUPS = 12, 24
_CELLS_WORTH_MORE_GROUPS = 2_000_000_000
_MOST_CONSISTENCY_CELLS = 20_000_000_000
_CELLS_WORTH_CONSISTENCY = {PROTEIN: _MOST_CONSISTENCY_CELLS, DNA: 300_000_000}
_DISTANCE_WORTH_CONSISTENCY = {PROTEIN: 0.05, DNA: 0.15}
_MOST_STAR_PAIRS = 125_000
_MOST_STAR_CELLS = 200_000_000_000
_SAMPLED_SEQUENCES = 32


def choose_method(sequences: Sequence[str], alphabet: str) -> str:
    """`consistency` for sequences that are far apart, if it is affordable; otherwise `progressive`."""
    letters = ALPHABETS[alphabet]
    texts = sorted(set(sequences) - {""})
    if len(texts) < 2 or max(map(len, texts)) > _LONGEST_FOR_CONSISTENCY[letters]:
        return "progressive"
    codes = [letters.encode(text) for text in texts]
    affordable = _consistency_cells(codes) <= _CELLS_WORTH_CONSISTENCY[letters]
    worthwhile = _typical_distance(codes, letters) >= _DISTANCE_WORTH_CONSISTENCY[letters]
    return "consistency" if affordable and worthwhile else "progressive"


def align_sequences(
    sequences: Sequence[str], alphabet: str, method: str = "auto", *, free_ends: bool = True, threads: int = 1
) -> list[str]:
    """A gapped row for each sequence. The rows do not depend on the order of the sequences.

    `free_ends` tells `progressive` that the sequences may be cut short.
    Raises TooLarge past a method's limits.
    """
    if method == "auto":
        method = choose_method(sequences, alphabet)
    if method in ("exact", "center_star"):  # their guarantees are on the sum of pairs, which counts copies
        order = sorted(range(len(sequences)), key=sequences.__getitem__)
        rows = _align([sequences[index] for index in order], ALPHABETS[alphabet], method, free_ends, threads)
        return [rows[rank] for rank in np.argsort(order)]
    texts = sorted(set(sequences) - {""})
    rows = _align(texts, ALPHABETS[alphabet], method, free_ends, threads)
    row_of = {"": GAP * len(rows[0]) if rows else "", **dict(zip(texts, rows))}
    return [row_of[text] for text in sequences]


def _align(texts: list[str], alphabet: Alphabet, method: str, free_ends: bool, threads: int) -> list[str]:
    if len(texts) < 2:
        return texts
    if len(texts) > MOST_SEQUENCES:
        raise TooLittleData(f"There are over {MOST_SEQUENCES:,} different sequences. Split the dataset.")
    codes = [alphabet.encode(text) for text in texts]
    distance = _typical_distance(codes, alphabet)
    match method:
        case "progressive":
            layout = progressive(codes, profile_scoring(alphabet, distance), free_ends)
        case "consistency":
            _check_consistency(codes, alphabet)
            layout = consistency(
                codes, alphabet, pair_models(alphabet, distance), _group_count(codes), threads
            )
        case "center_star":
            _check_center_star(codes, distance)
            layout = center_star(codes, cost_scoring(alphabet), threads)
        case "exact":
            layout = exact(codes, alphabet)
        case _:
            raise ValueError(f"there is no alignment method {method!r}")
    return spell(layout, texts)


def _check_consistency(codes: list[Codes], alphabet: Alphabet) -> None:
    longest = _LONGEST_FOR_CONSISTENCY[alphabet]
    if max(map(len, codes)) > longest:
        raise TooLarge("consistency", f"it takes sequences of at most {longest:,} letters")
    if _consistency_cells(codes) > _MOST_CONSISTENCY_CELLS:
        raise TooLarge("consistency", "there are too many sequences of this length")


def _check_center_star(codes: list[Codes], distance: float) -> None:
    pairs, lengths = math.comb(len(codes), 2), [len(sequence) for sequence in codes]
    band = distance * max(lengths) + np.std(lengths)
    if pairs > _MOST_STAR_PAIRS or pairs * max(lengths) * band > _MOST_STAR_CELLS:
        raise TooLarge("center_star", "aligning all pairs would take too long")


def _group_count(codes: list[Codes]) -> int:
    """How many sequences or groups `consistency` compares all against all."""
    affordable = math.sqrt(2 * _CELLS_WORTH_MORE_GROUPS / _cells_a_pair(codes))
    return min(max(round(affordable), _FEWEST_GROUPS), _MOST_GROUPS)


def _consistency_cells(codes: list[Codes]) -> float:
    """An upper estimate: all pairs of groups, and all pairs of parts within each."""
    groups = min(len(codes), _group_count(codes))
    return _cells_a_pair(codes) * (math.comb(groups, 2) + (len(codes) - groups) * GROUP_PARTS / 2)


def _cells_a_pair(codes: list[Codes]) -> float:
    return (sum(map(len, codes)) / len(codes)) ** 2


def _typical_distance(codes: list[Codes], alphabet: Alphabet) -> float:
    sample = codes[:: math.ceil(len(codes) / _SAMPLED_SEQUENCES)]
    distances = word_distances(sample, alphabet.unknown)
    return float(distances.sum()) / (len(sample) * (len(sample) - 1))
