"""The other strand of strings that are kept as written: DNA or RNA, in either case."""

from collections.abc import Callable, Sequence

_BASES = "ACGTRYKMBVDHSWN"
_PARTNERS = "TGCAYRMKVBHDSWN"


def letters_without_partner(strings: Sequence[str]) -> list[str]:
    """The letters that have no complement. T and U cannot both be A's."""
    bases = _in_both_cases(_BASES, strings)
    return sorted(set("".join(strings).translate(dict.fromkeys(map(ord, bases)))))


def strand_turner(strings: Sequence[str]) -> Callable[[str], str]:
    table = str.maketrans(_in_both_cases(_BASES, strings), _in_both_cases(_PARTNERS, strings))
    return lambda string: string.translate(table)[::-1]


def _in_both_cases(bases: str, strings: Sequence[str]) -> str:
    letters = "".join(strings)
    if ("U" in letters or "u" in letters) and "T" not in letters and "t" not in letters:
        bases = bases.replace("T", "U")
    return bases + bases.lower()
