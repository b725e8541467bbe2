"""Contigs that got no place, and which of them the scaffolds already spell."""

from collections.abc import Iterator, Sequence
from itertools import chain, product

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.layout import Redundant, Scaffold
from strandline.mapping.scaffolding.ordering import PhysicalMap
from strandline.mapping.scaffolding.parts import Piece
from strandline.strings.encoding import other_strand

_LONGEST = 10_000
_WORD, _TRIAL_WORDS = 20, 5
_LEAST_COVERED = 0.95


def unplaced_contigs(assembly: Assembly, scaffolds: Sequence[Scaffold]) -> list[int]:
    placed = {part.entry // 2 for scaffold in scaffolds for part in scaffold.parts if isinstance(part, Piece)}
    return [contig for contig in range(len(assembly.contigs)) if contig not in placed]


def redundant_contigs(
    assembly: Assembly, physical: PhysicalMap, scaffolds: Sequence[Scaffold]
) -> list[Redundant]:
    """Alleles, tips and miscounted tandem repeats beside a finished join add nothing to the genome.

    A contig on the way to a free end may be a copy still to be placed, so it must be spelled exactly.
    """
    found = []
    for number in unplaced_contigs(assembly, scaffolds):
        contig = assembly.contigs[number]
        if len(contig.sequence) > _LONGEST or contig.circular:
            continue
        strands = contig.sequence, other_strand(contig.sequence)
        is_awaited = _leads_to_free_end(assembly, physical, number)
        windows = _around_joins(scaffolds, len(contig.sequence))
        if not is_awaited and any(assembly.neighbours[2 * number + side] for side in (0, 1)):
            windows = chain(windows, _around_shared_words(scaffolds, strands))
        for scaffold, start, window in windows:
            if any(text in window if is_awaited else _is_made_of(text, window) for text in strands):
                found.append(Redundant(number, scaffold, start, start + len(window)))
                break
    return found


def _is_made_of(text: str, window: str) -> bool:
    """Whether nearly every base of the text lies in a word that the window has."""
    starts = range(len(text) - _WORD + 1)
    if not any(word in window for word in _trial_words(text)):
        return False
    words = {window[at : at + _WORD] for at in range(len(window))}
    covered = reached = 0
    for at in (at for at in starts if text[at : at + _WORD] in words):
        covered, reached = covered + min(_WORD, at + _WORD - reached), at + _WORD
    return covered >= _LEAST_COVERED * len(text)


def _trial_words(text: str) -> list[str]:
    return [text[at : at + _WORD] for at in range(0, len(text) - _WORD + 1, 1 + len(text) // _TRIAL_WORDS)]


def _around_shared_words(
    scaffolds: Sequence[Scaffold], texts: Sequence[str]
) -> Iterator[tuple[Scaffold, int, str]]:
    for scaffold, text in product(scaffolds, texts):
        for word in _trial_words(text):
            if (place := scaffold.sequence.find(word)) >= 0:
                first = max(0, place - len(text))
                yield scaffold, first, scaffold.sequence[first : place + len(text)]


def _around_joins(scaffolds: Sequence[Scaffold], margin: int) -> Iterator[tuple[Scaffold, int, str]]:
    for scaffold in scaffolds:
        sequence = scaffold.sequence
        for _, start, end in scaffold.joins:
            first = max(0, start - margin)
            wrapped = sequence[: max(0, end + margin - len(sequence))] if scaffold.circular else ""
            yield scaffold, first, sequence[first : end + margin] + wrapped


def _leads_to_free_end(assembly: Assembly, physical: PhysicalMap, contig: int) -> bool:
    reached = (end for side in (0, 1) for end in assembly.reach(2 * contig + side, physical.anchors).gaps)
    return any(
        end // 2 in physical.anchors and end // 2 != contig and end not in physical.partner for end in reached
    )
