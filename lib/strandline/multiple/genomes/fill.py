"""Aligning the bases of each segment."""

import logging
from collections.abc import Sequence

from strandline.jit import in_threads
from strandline.multiple.genomes.blocks import Block, Replicon, Row
from strandline.multiple.genomes.canonical import in_copy
from strandline.multiple.genomes.partial import align_with_partial_last
from strandline.multiple.genomes.segments import Track
from strandline.multiple.genomes.stretch import Genome, Segment, Stretch, bases_in, text_of
from strandline.multiple.guide import word_distances
from strandline.multiple.methods import align_sequences, choose_method
from strandline.pairwise.scoring import DNA, Alphabet

log = logging.getLogger(__name__)

_SAME_LENGTH = 0.9
_DISTANT = 0.05
_SAMPLED = 8


def method_for(tracks: Sequence[Track], alphabet: Alphabet) -> str:
    segments = (segment for track in tracks for segment in track.segments)
    largest = max(segments, key=lambda segment: sum(map(bases_in, segment.values())))
    return choose_method([text_of(pieces) for pieces in largest.values()], alphabet.name)


def align_tracks(
    tracks: Sequence[Track], copies: Sequence[Sequence[Genome]], alphabet: Alphabet, method: str, threads: int
) -> list[Replicon]:
    """A block for each segment, with a row for every copy of its genomes."""
    segments = [segment for track in tracks for segment in track.segments]
    log.info("aligning %d segments by the method %s", len(segments), method)

    def aligned(segment: Segment) -> Block:
        members = {
            copy[0].molecule.sample: [in_copy(piece, copies[number][0], copy) for piece in pieces]
            for number, pieces in segment.items()
            for copy in copies[number]
        }
        texts, share = [text_of(pieces) for pieces in members.values()], max(1, threads // len(segments))
        ragged = alphabet is not DNA or _is_ragged(list(segment.values()))
        if ragged and alphabet is DNA and method == "progressive":
            rows = align_with_partial_last(texts, share)
        else:
            rows = align_sequences(texts, alphabet.name, method, free_ends=ragged, threads=share)
        return Block({sample: Row(pieces, row) for (sample, pieces), row in zip(members.items(), rows)})

    blocks = iter(in_threads(aligned, segments, threads))
    return [Replicon([next(blocks) for _ in track.segments], track.circular) for track in tracks]


def _is_ragged(members: list[list[Stretch]]) -> bool:
    """Whether some rows may be cut short. The ends of distant, whole genomes would drift apart if freed."""
    if not any(pieces[0].head.is_tip or pieces[-1].tail.is_tip for pieces in members):
        return False
    texts = sorted(map(text_of, members))
    if min(len(text) - text.count("N") for text in texts) < _SAME_LENGTH * max(map(len, texts)):
        return True
    texts = texts[:: 1 + len(texts) // _SAMPLED]
    distances = word_distances([DNA.encode(text) for text in texts], len(DNA.plain))
    return bool(distances.sum() < _DISTANT * len(texts) * (len(texts) - 1))
