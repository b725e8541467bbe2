"""Checks a superstring: it holds every fragment, and its lower bound follows from the certificate."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from strandline.formats.stats import read_json
from strandline.formats.tables import read_table
from strandline.verify.path_proof import proven_ceiling

_SEED = 32  # longer words are first looked up by this many letters, to spare copying them


def check(folder: Path) -> Iterator[str]:
    stats, layout = read_json(folder / "stats.json"), read_table(folder / "layout.tsv")
    text = (folder / "superstring.fasta").read_text(encoding="utf-8").partition("\n")[2].replace("\n", "")
    if len(text) != stats["value"]:
        yield f"superstring.fasta has {len(text)} letters, but stats.json says {stats['value']}."
    if len(layout) != stats["fragments"]:
        yield f"layout.tsv has {len(layout)} fragments, but stats.json says {stats['fragments']}."
    turn = _turner(any("U" in row["string"].upper() for row in layout))
    for row in layout:
        placed = turn(row["string"]) if stats["both_strands"] and row["strand"] == "-" else row["string"]
        if not text.startswith(placed, int(row["start"])):
            yield f"Fragment {row['fragment']} is not where layout.tsv puts it in superstring.fasta."
            return

    numbered = {int(row["core"]): row["string"] for row in layout if row["core"]}
    core = [numbered[number] for number in sorted(numbered)]
    strands = [sorted((string, turn(string))) if stats["both_strands"] else [string] for string in core]
    if not core or not _is_substring_free([each for strand in strands for each in set(strand)]):
        yield "The core strings of layout.tsv are not substring-free, so the bound does not hold."
        return
    saved = _most_saved(strands, read_json(folder / "certificate.json"))
    if saved is None or sum(map(len, core)) - saved < stats["lower_bound"]:
        yield f"certificate.json does not prove the bound of {stats['lower_bound']} in stats.json."
    if stats["proven_optimal"] and stats["lower_bound"] != stats["value"]:
        yield "stats.json calls the superstring optimal, but its bound is lower."


def _turner(is_rna: bool) -> Callable[[str], str]:
    pairs = ("AU" if is_rna else "AT") + "CGRYKMBVDH"
    pairs += pairs.lower()
    table = {ord(letter): pairs[place ^ 1] for place, letter in enumerate(pairs)}
    return lambda string: string.translate(table)[::-1]


def _is_substring_free(strings: list[str]) -> bool:
    ranked = sorted(strings)
    if any(later.startswith(earlier) for earlier, later in pairwise(ranked)):
        return False
    shortest = min(map(len, strings))
    seed = min(shortest, _SEED)
    seeds = {string[:seed] for string in strings}
    for string in strings:
        for start in range(1, len(string) - shortest + 1):
            if string[start : start + seed] in seeds:
                rest = string[start:]
                if rest.startswith(ranked[bisect_right(ranked, rest) - 1]):
                    return False
    return True


def _most_saved(strands: list[list[str]], certificate: dict[str, Any]) -> int | None:
    """The most letters that overlaps can save, or None if the certificate is not sound."""
    strings, both = [each for strand in strands for each in strand], len(strands[0]) == 2
    if "cases" in certificate:
        gains = np.zeros((2 * len(strands), 2 * len(strands)), np.int64)
        for length, tails, heads in _shared_words(strings):
            # Port 2i is the head of string i and 2i + 1 its tail; its other strand has them swapped.
            leaving = [tail ^ 1 if both else 2 * tail + 1 for tail in tails]
            gains[np.ix_(leaving, [head if both else 2 * head for head in heads])] = length
        return proven_ceiling(np.maximum(gains, gains.T), 2, certificate)
    of_tails, of_heads = certificate["tails"], certificate["heads"]
    if not len(of_tails) == len(of_heads) == len(strings) or min(of_tails) + min(of_heads) < 0:
        return None
    for length, tails, heads in _shared_words(strings):
        if min(of_tails[tail] for tail in tails) + min(of_heads[head] for head in heads) < length:
            return None
    return (sum(of_tails) + sum(of_heads)) // len(strands[0]) - min(of_tails) - min(of_heads)


def _shared_words(strings: list[str]) -> Iterator[tuple[int, list[int], list[int]]]:
    """For each word that ends some strings and starts some, shortest first: its length and those strings."""
    longer = list(enumerate(strings))
    seeds: set[str] = set()
    for length in range(1, max(map(len, strings))):
        longer = [entry for entry in longer if len(entry[1]) > length]
        seed = min(length, _SEED)
        if length <= _SEED:
            seeds = {string[:seed] for _, string in longer}
        words: dict[str, tuple[list[int], list[int]]] = {}
        for number, string in longer:
            if string[-length : seed - length or None] in seeds:
                words.setdefault(string[-length:], ([], []))[0].append(number)
        for number, string in longer if words else ():
            if ends := words.get(string[:length]):
                ends[1].append(number)
        yield from ((length, tails, heads) for tails, heads in words.values() if heads)
