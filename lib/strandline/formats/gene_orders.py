"""Signed orders of genes or blocks: a line `>name` for each genome, and then its genes, as GRIMM has them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from strandline.errors import InputError
from strandline.formats.text import read_text

MOST_GENOMES = 1_000
MOST_GENES = 20_000

_TOKEN = re.compile(r"[$@|;()]|[^\s,$@|;()]+")
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_CIRCULAR_IF_ENDED_BY = {"$": False, "|": False, "@": True, ")": True, ";": None}
_CIRCULAR_TAG = re.compile(r"\s+\[?circular=(true|false)\]?(?!\S)", re.IGNORECASE)
_EXAMPLE = "Start each genome with a line `>name`, and follow it with signed genes such as `1 -3 2`"


@dataclass(frozen=True)
class GeneOrder:
    name: str
    genes: list[str]  # a reversed gene's name has a leading minus
    circular: bool | None  # None if the file does not say


def read_gene_orders(path: Path) -> list[GeneOrder]:
    orders: dict[str, GeneOrder] = {}
    for line, header, body in _entries(path):
        order = _parse(path, f"line {line}", header, body)
        if order.name in orders:
            raise InputError(path, f"two genomes are named {order.name!r}", "Rename one", f"line {line}")
        orders[order.name] = order
        if len(orders) > MOST_GENOMES:
            raise InputError(path, f"there are more than {MOST_GENOMES:,} genomes", "Split the file")
    if not orders:
        raise InputError(path, "there is no gene order in it", _EXAMPLE)
    return list(orders.values())


def write_gene_orders(path: Path, orders: Iterable[GeneOrder]) -> None:
    entries = (
        f">{order.name}\n{' '.join(order.genes)} {'@' if order.circular else '$'}\n" for order in orders
    )
    path.write_text("".join(entries), encoding="utf-8", newline="")


def _entries(path: Path) -> Iterator[tuple[int, str, str]]:
    """The line number, header and body of each genome."""
    entries: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if line.lstrip().startswith(">"):
            entries.append((number, line.strip()[1:], []))
        elif content := line.partition("#")[0].strip():
            if not entries:
                raise InputError(path, "this line comes before any genome's name", _EXAMPLE, f"line {number}")
            entries[-1][2].append(content)
    return ((number, header, " ".join(lines)) for number, header, lines in entries)


def _parse(path: Path, place: str, header: str, body: str) -> GeneOrder:
    name = _CIRCULAR_TAG.sub("", header).strip()
    if not name:
        raise InputError(path, "a genome has no name", _EXAMPLE, place)
    place = f"genome {name!r} at {place}"
    tokens, circular = _TOKEN.findall(body.translate(_DASHES)), None
    if tokens[:1] == ["("] and tokens[-1] == ")":
        tokens = tokens[1:-1]
    if tokens and tokens[-1] in _CIRCULAR_IF_ENDED_BY:
        circular = _CIRCULAR_IF_ENDED_BY[tokens.pop()]
    if tag := _CIRCULAR_TAG.search(header):
        circular = tag[1].lower() == "true"
    genes = [token.removeprefix("+") for token in tokens]
    if fault := _fault(genes):
        raise InputError(path, *fault, place)
    return GeneOrder(name, genes, circular)


def _fault(genes: list[str]) -> tuple[str, str] | None:
    """What is wrong with an order, and the cure."""
    if not genes:
        return "it has no genes", "List them below its name, or remove it"
    if len(genes) > MOST_GENES:
        return (
            f"it has more than {MOST_GENES:,} genes",
            "Merge neighbours that no genome separates into blocks",
        )
    names = [gene.removeprefix("-") for gene in genes]
    for gene, name in zip(genes, names):
        if gene in _CIRCULAR_IF_ENDED_BY or gene == "(":
            return (
                f"`{gene}` divides it into chromosomes",
                "Give one chromosome for each genome, or separate genes by spaces",
            )
        if not name or name[0] in "+-" or name[-1] in "+-":
            return (
                f"{gene or '+'!r} is not a signed gene",
                "Write the sign right before the name, as in `-cox1`",
            )
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        return f"the gene {name!r} comes {count} times", "Give each copy a name of its own, or leave them out"
    return None
