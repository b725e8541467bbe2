"""Assemble one gap from the few reads that are known to lie in it.

Their mates tie them to this place, so they spell this copy of a repeat, and overlaps too short to
trust in the whole genome are enough.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from strandline.strings.encoding import other_strand

_WORD_LENGTHS = (41, 25, 17)
_LONGEST_UNGUIDED = 3000
_CLOSE_SECOND = 0.6
_READ, _DRAFT = 2, 3  # votes: it takes two reads to overrule the draft


def assemble_gap(left: str, right: str, reads: Sequence[str], draft: str = "") -> str | None:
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
