"""Putting tracks together into replicons, each next to the segment that it follows in some genome."""

from collections import Counter
from collections.abc import Sequence

from strandline.multiple.genomes.segments import Track
from strandline.multiple.genomes.stretch import Boundary, Molecule, Segment, turned_over


def largest_family(tracks: Sequence[Track], copies: Sequence[int]) -> set[int]:
    """The genomes linked by shared segments that stand for the most samples."""
    leaders = list(range(len(copies)))

    def leader(number: int) -> int:
        while leaders[number] != number:
            leaders[number] = number = leaders[leaders[number]]
        return number

    for track in tracks:
        for first, *others in track.segments:
            for other in others:
                leaders[leader(other)] = leader(first)
    sizes: Counter[int] = Counter()
    for number, count in enumerate(copies):
        sizes[leader(number)] += count
    largest = sizes.most_common(1)[0][0]
    return {number for number in range(len(copies)) if leader(number) == largest}


def assemble_replicons(tracks: Sequence[Track], copies: Sequence[int]) -> list[Track]:
    """A record is wholly in the result or, if no other sample shares any of it, wholly out."""
    layout = _Layout()
    waiting = list(tracks)
    while waiting:
        unplaced = [track for track in waiting if not layout.insert(track)]
        if len(unplaced) == len(waiting):
            founder = next((track for track in waiting if track.is_shared), None)
            if founder is None:
                break
            layout.found(founder)
            unplaced = [track for track in waiting if track is not founder]
        waiting = unplaced
    for track in waiting:
        ((number, pieces),) = track.segments[0].items()
        if pieces[0].molecule in layout.molecules or copies[number] > 1 or len(tracks) == len(waiting):
            layout.found(track)
    return layout.replicons


class _Layout:
    def __init__(self) -> None:
        self.replicons: list[Track] = []
        self.molecules: set[Molecule] = set()
        self._starting_at: dict[Boundary, tuple[Track, Segment]] = {}
        self._ending_at: dict[Boundary, tuple[Track, Segment]] = {}

    def found(self, track: Track) -> None:
        self.replicons.append(Track([], track.circular))
        self._put(self.replicons[-1], 0, track.segments)

    def insert(self, track: Track) -> bool:
        flipped = [
            {n: turned_over(pieces) for n, pieces in segment.items()} for segment in track.segments[::-1]
        ]
        for segments in (track.segments, flipped):
            heads = [pieces[0].head for pieces in segments[0].values()]
            if before := [self._ending_at[head] for head in heads if head in self._ending_at]:
                self._put(before[0][0], max(_indices(before)) + 1, segments)
                return True
        for segments in (track.segments, flipped):
            tails = [pieces[-1].tail for pieces in segments[-1].values()]
            if after := [self._starting_at[tail] for tail in tails if tail in self._starting_at]:
                self._put(after[0][0], min(_indices(after)), segments)
                return True
        return False

    def _put(self, replicon: Track, index: int, segments: list[Segment]) -> None:
        replicon.segments[index:index] = segments
        for segment in segments:
            for pieces in segment.values():
                self._starting_at[pieces[0].head] = self._ending_at[pieces[-1].tail] = replicon, segment
                self.molecules.update(piece.molecule for piece in pieces)


def _indices(neighbours: list[tuple[Track, Segment]]) -> list[int]:
    """Where those that lie in the first one's replicon stand in it."""
    wanted = {id(segment) for _, segment in neighbours}
    return [index for index, segment in enumerate(neighbours[0][0].segments) if id(segment) in wanted]
