"""Assemble one gap from the few reads that are known to lie in it.

Their mates tie them to this place, so they spell this copy of a repeat, and overlaps too short to
trust in the whole genome are enough.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.links import Link
from strandline.mapping.scaffolding.parts import Bridge, Fill, Filling, bases_of, bridge_by_path
from strandline.mapping.scaffolding.paths import Path, leeway
from strandline.strings.encoding import other_strand

FLANK = 120  # of a contig, beyond its overlaps, that reads may spell anew

_WIDEST_FLANK = 400
_WORD_LENGTHS = (41, 25, 17)
_LONGEST_UNGUIDED = 3000
_CLOSE_SECOND = 0.6
_READ, _DRAFT = 2, 3  # votes: it takes two reads to overrule the draft


def respell(
    assembly: Assembly,
    ends: tuple[int, int],
    reads: Sequence[str],
    draft: Bridge | None,
    paths: Sequence[Path],
    measured: Link | None,
) -> Bridge | None:
    """The bridge that the reads spell, if it differs from the draft and has a likely length."""
    expected = (measured.gap or 0) if measured else 0
    overlaps = [length for end in ends for length in assembly.neighbours[end].values()]
    flank = FLANK + max(0, -expected, *overlaps)
    if flank > _WIDEST_FLANK:
        return None
    left, right = assembly.leaving(ends[0], flank), assembly.entering(ends[1], flank)

    def spelled(bridge: Bridge) -> str:
        middle = "".join(bases_of(assembly, part) for part in bridge.parts)
        return left[: len(left) - bridge.drop] + middle + right[bridge.skip :]

    drafted = spelled(draft) if draft else ""
    text = _assemble(left, right, reads, drafted)
    if text is None or text == drafted:
        return None
    gap = len(text) - len(left) - len(right)
    as_measured = measured is not None and abs(gap - expected) <= measured.tolerance
    as_drafted = draft is not None and abs(len(text) - len(drafted)) <= leeway(gap)
    if (measured or draft) and not (as_measured or as_drafted):
        return None
    for bridge in (bridge_by_path(assembly, ends, path) for path in paths if path.gap == gap):
        if spelled(bridge) == text:
            return bridge
    is_noisy = draft is not None and draft.filling == Filling.LONG_READS
    bridge = _between(left, text, right, Filling.LONG_READS if is_noisy else Filling.SHORT_READS)
    # A short contig must keep bases of its own between this bridge and its other one.
    fits = bridge.drop <= assembly.length(ends[0]) / 4 and bridge.skip < 3 * assembly.length(ends[1]) / 4
    return bridge if fits else None


def _between(left: str, text: str, right: str, filling: Filling) -> Bridge:
    """The bridge that makes `text` of the two flanks, keeping all of them that it can."""
    kept_left = _shared_start(left, text)
    kept_right = _shared_start(right[::-1], text[kept_left:][::-1])
    bases = text[kept_left : len(text) - kept_right]
    return Bridge(filling, (Fill(bases),) if bases else (), len(left) - kept_left, len(right) - kept_right)


def _shared_start(first: str, second: str) -> int:
    unequal = (at for at, (ours, theirs) in enumerate(zip(first, second)) if ours != theirs)
    return next(unequal, min(len(first), len(second)))


def _assemble(left: str, right: str, reads: Sequence[str], draft: str) -> str | None:
    """The bases from the start of `left` to the end of `right`, or None if the reads do not tell.

    A draft of them carries the walk across what no read covers.
    """
    texts = [piece for read in reads for strand in (read, other_strand(read)) for piece in strand.split("N")]
    longest = max(2 * len(draft), len(left) + len(right) + _LONGEST_UNGUIDED)
    for k in (k for k in _WORD_LENGTHS if k <= min(len(left), len(right))):
        votes = Counter({word: _READ * count for word, count in Counter(_words(texts, k)).items()})
        votes.update(dict.fromkeys(_words((left, right, draft), k), _DRAFT))
        if text := _walk(left[:k], right[-k:], votes, longest):
            return text
    return None


def _words(texts: Iterable[str], k: int) -> list[str]:
    return [text[at : at + k] for text in texts for at in range(len(text) - k + 1)]


def _walk(start: str, goal: str, votes: Counter[str], longest: int) -> str | None:
    """Follow the best supported word, backing out of dead ends. A loop or a close vote is a failure."""
    trail, on_trail, dead = [start], {start}, set()
    close_at: list[int] = []
    while trail and len(trail) < longest:
        word = trail[-1]
        if word == goal:
            return None if close_at else start + "".join(each[-1] for each in trail[1:])
        following = (word[1:] + base for base in "ACGT")
        options = sorted((votes[each], each) for each in following if each in votes and each not in dead)
        if close_at and close_at[-1] == len(trail):
            close_at.pop()
        if not options:
            dead.add(trail.pop())
            on_trail.remove(word)
        elif any(each in on_trail for _, each in options):
            return None
        else:
            if len(options) > 1 and options[-2][0] > max(_DRAFT, _CLOSE_SECOND * options[-1][0]):
                close_at.append(len(trail))
            trail.append(options[-1][1])
            on_trail.add(trail[-1])
    return None
