"""Accuracy, measured alike for strandline and its peers."""

import itertools
import re
from collections import Counter

import mappy
import numpy as np

from strandline.formats.sequences import read_records
from strandline.formats.text import read_text
from tests.benchmarks.inputs import sequences

_GAPS = (1, 2)  # CIGAR's I and D


def assembly(truth, contigs):
    """Contigs of 200 bases or more, split at N, mapped by minimap2."""
    truths, records = sequences(truth), read_records(contigs)
    pieces = [
        piece for record in records for piece in re.split("N{10,}", record.sequence) if len(piece) >= 200
    ]
    mapper = mappy.Aligner(str(truth), preset="asm20", min_dp_score=80)
    hits = [hit for piece in pieces for hit in mapper.map(piece) if hit.is_primary]
    covered = {name: np.zeros(len(sequence), bool) for name, sequence in truths.items()}
    for hit in hits:
        covered[hit.ctg][hit.r_st : hit.r_en] = True
    size, aligned = sum(map(len, truths.values())), sum(hit.q_en - hit.q_st for hit in hits)
    lengths = sorted(map(len, pieces), reverse=True)
    ng50 = next((length for length, total in zip(lengths, np.cumsum(lengths)) if total >= size / 2), 0)
    gaps = [length for hit in hits for length, kind in hit.cigar if kind in _GAPS]
    per_100kb = 1e5 / max(aligned, 1)
    return (
        f"contigs {len(pieces)}, closed {sum(bool(record.circular) for record in records)},"
        f" genome {sum(part.sum() for part in covered.values()) / size:.1%}, NG50 {ng50:,},"
        f" per 100 kb {(sum(hit.NM for hit in hits) - sum(gaps)) * per_100kb:,.1f} mismatches"
        f" and {len(gaps) * per_100kb:,.1f} indels of {sum(gaps) * per_100kb:,.1f} bases"
    )


def whole_genomes(truths, found):
    """How many are one record within 20 bases of the true length, which allows for unsure indels."""
    whole = sum(
        len(records := read_records(path)) == 1 and abs(len(records[0].sequence) - len(truths[name])) <= 20
        for name, path in found.items()
    )
    return f"{whole} of {len(found)} in one record of the true length"


def sum_of_pairs(alignment):
    rows = [np.frombuffer(record.sequence.encode(), np.uint8) for record in read_records(alignment, True)]
    return f"sum-of-pairs cost {sum(int((a != b).sum()) for a, b in itertools.combinations(rows, 2)):,}"


def shared_columns(reference, rows):
    """The shares of the reference's upper-case pairs and columns that `rows` has too."""
    columns = {}
    for entry in read_text(reference).split(">")[1:]:
        header, *lines = entry.splitlines()
        places = [place for place, letter in enumerate(rows[header.split()[0]]) if letter != "-"]
        residues = [(column, letter) for column, letter in enumerate("".join(lines)) if letter.isalpha()]
        for (column, letter), place in zip(residues, places, strict=True):
            if letter.isupper():
                columns.setdefault(column, Counter())[place] += 1
    scored = [list(counts.values()) for counts in columns.values() if counts.total() > 1]
    right = sum(count * (count - 1) for counts in scored for count in counts)
    every = sum(sum(counts) * (sum(counts) - 1) for counts in scored)
    return right / every, np.mean([len(counts) == 1 for counts in scored])


def joins(truth, draft, agp):
    """Joins between contigs of 1 kb or more that lie once in the truth: right if neighbours there."""
    mapper, places = mappy.Aligner(str(truth), preset="asm5"), {}
    for name, contig in sequences(draft).items():
        hits = [hit for hit in mapper.map(contig) if hit.mlen >= 0.9 * len(contig)]
        if len(contig) >= 1000 and len(hits) == 1:
            places[name] = hits[0]
    neighbours = set()
    for replicon in {hit.ctg for hit in places.values()}:
        ring = sorted((hit.r_st, name, hit.strand) for name, hit in places.items() if hit.ctg == replicon)
        for (_, a, way_a), (_, b, way_b) in zip(ring, ring[1:] + ring[:1]):
            neighbours |= {(a, way_a, b, way_b), (b, -way_b, a, -way_a)}
    lines = [line.split("\t") for line in agp.read_text().splitlines() if not line.startswith("#")]
    placed = [(line[0], line[5], -1 if line[8] == "-" else 1) for line in lines if line[5] in places]
    made = [(*a[1:], *b[1:]) for a, b in itertools.pairwise(placed) if a[0] == b[0] and a[1] != b[1]]
    right = sum(join in neighbours for join in made)
    return f"joins: {right} right and {len(made) - right} wrong, of {len(places)}"
