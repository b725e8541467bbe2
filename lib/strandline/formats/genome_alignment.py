"""The files that describe an alignment of genomes: its blocks, records, missing data and block orders."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from strandline.formats.maf import MafRow, source_name, write_maf
from strandline.formats.tables import write_table
from strandline.multiple.genomes.blocks import Block, GenomeAlignment, Row
from strandline.multiple.genomes.missing import missing_ranges
from strandline.multiple.genomes.orders import Fragment
from strandline.multiple.genomes.stretch import Molecule, Stretch, mostly_reversed
from strandline.pairwise.scoring import Alphabet

_BLOCK_COLUMNS = [
    "block",
    "replicon",
    "first_column",
    "end_column",
    "sample",
    "record",
    "start",
    "end",
    "strand",
]
_RECORD_COLUMNS = ["sample", "record", "length", "circular", "status", "strand", "origin", "sha256"]


def write_blocks_maf(path: Path, alignment: GenomeAlignment) -> None:
    """The blocks, and then each unplaced record alone."""
    counts = Counter(molecule.sample for molecule in alignment.molecules)
    sources = {each: source_name(each.sample, each.name, counts[each.sample]) for each in alignment.molecules}
    alone = [Block({each.sample: Row([each.whole()], each.text)}) for each in alignment.unplaced]
    write_maf(path, (part for block in alignment.blocks + alone for part in _maf_blocks(block, sources)))


def write_blocks_table(path: Path, alignment: GenomeAlignment) -> None:
    def lines() -> Iterator[list[Any]]:
        replicon_of = [n for n, replicon in enumerate(alignment.replicons, 1) for _ in replicon.blocks]
        for index, (block, start) in enumerate(zip(alignment.blocks, alignment.block_starts)):
            for sample, row in block.rows.items():
                for piece, first, end in row.placed_pieces():
                    place = [
                        piece.molecule.name,
                        piece.start,
                        piece.start + piece.length,
                        _strand(piece.reverse),
                    ]
                    yield [index + 1, replicon_of[index], start + first, start + end, sample, *place]

    write_table(path, _BLOCK_COLUMNS, lines())


def write_records_table(path: Path, alignment: GenomeAlignment) -> None:
    pieces: defaultdict[Molecule, list[Stretch]] = defaultdict(list)
    for row in alignment.rows.values():
        for piece in row.pieces:
            pieces[piece.molecule].append(piece)

    def fate(molecule: Molecule) -> list[Any]:
        if own := pieces.get(molecule):
            first = own[0].start + (own[0].length - 1 if own[0].reverse else 0)
            return ["aligned", _strand(mostly_reversed(own)), first % len(molecule)]
        return ["unplaced" if molecule.sample in alignment.rows else "unrelated", None, None]

    lines = (
        [
            each.sample,
            each.name,
            len(each),
            each.circular,
            *fate(each),
            sha256(each.text.encode()).hexdigest(),
        ]
        for each in alignment.molecules
    )
    write_table(path, _RECORD_COLUMNS, lines)


def write_missing(path: Path, alignment: GenomeAlignment, alphabet: Alphabet) -> None:
    lines = (
        [sample, start, end]
        for sample, row in alignment.rows.items()
        for start, end in missing_ranges(row, alphabet).tolist()
    )
    write_table(path, ["sample", "start", "end"], lines)


def write_orders(path: Path, fragments: Sequence[Fragment]) -> None:
    lines = (
        [f.name, f.molecule.sample, f.molecule.name, f.circular, " ".join(map(str, f.blocks))]
        for f in fragments
    )
    write_table(path, ["name", "sample", "record", "circular", "blocks"], lines)


def _strand(is_reversed: bool) -> str:
    return "-" if is_reversed else "+"


def _maf_blocks(block: Block, sources: Mapping[Molecule, str]) -> Iterator[list[MafRow]]:
    """A MAF row is one interval of one record, so the block is cut wherever a row starts another."""
    placed = [row.placed_pieces() for row in block.rows.values()]
    cuts = sorted({0, block.width, *(first for pieces in placed for _, first, _ in pieces[1:])})
    rows = [_maf_rows(row, cuts, sources) for row in block.rows.values()]
    for parts in zip(*rows):
        if present := [part for part in parts if part]:
            yield present


def _maf_rows(row: Row, cuts: list[int], sources: Mapping[Molecule, str]) -> Iterator[MafRow | None]:
    pieces = (part for piece in row.pieces for part in piece.unwrapped())
    sizes = np.diff(np.searchsorted(row.columns(), cuts)).tolist()
    start = end = 0
    for (left, right), size in zip(pairwise(cuts), sizes):
        if size and start == end:
            piece = next(pieces)
            source, strand, total = sources[piece.molecule], _strand(piece.reverse), len(piece.molecule)
            start = total - piece.start - piece.length if piece.reverse else piece.start
            end = start + piece.length
        yield MafRow(source, start, size, strand, total, row.text[left:right]) if size else None
        start += size
