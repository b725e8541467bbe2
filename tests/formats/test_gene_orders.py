import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strandline.errors import InputError
from strandline.formats.gene_orders import GeneOrder, read_gene_orders, write_gene_orders


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "orders").write_bytes(text.encode(encoding))
    return read_gene_orders(tmp_path / "orders")


@pytest.mark.parametrize(
    ("text", "circular"),
    [
        (">Bär 2\ncox1 -2 3", None),
        ("# made by hand\r\n\r\n > Bär 2 \r\n+cox1,\t\u22122 # inverted\r\n3;\r\n", None),
        (">Bär 2\n(+cox1 -2 +3)\n", None),
        (">Bär 2\ncox1 -2 3$\n", False),
        (">Bär 2\ncox1 -2 3 |\n", False),
        (">Bär 2\ncox1 -2 3 @\n", True),
        (">Bär 2\ncox1 -2 3 )\n", True),
        (">Bär 2 circular=true\ncox1 -2 3\n", True),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_usual_spellings_read_alike(tmp_path, text, circular, encoding):
    assert read(tmp_path, text, encoding) == [GeneOrder("Bär 2", ["cox1", "-2", "3"], circular)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no gene order"),
        ("1 2 3", "line 1.*before any genome's name"),
        (">\n1 2", "no name"),
        (">a\n>b\n1", "'a' at line 1: it has no genes"),
        (">a\n1\n>a\n1", "line 3: two genomes are named 'a'"),
        (">a\n1 2 -1", "'1' comes 2 times"),
        (">a\n1 2 $ 3 $", "into chromosomes"),
        (">a\n1 - 2", "'-' is not a signed gene"),
        (">a\n1+ 2-", "'1\\+' is not a signed gene"),
        (">a\n" + " ".join(map(str, range(20_001))), "more than 20,000 genes"),
    ],
    ids=range(10),
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@given(st.text(">ab12 -+$@()|;,#\n", max_size=30))
def test_any_text_is_refused_or_survives_writing(tmp_path, text):
    orders = []
    with contextlib.suppress(InputError):
        orders = read(tmp_path, ">x\n" + text)
    if orders:
        write_gene_orders(tmp_path / "again", orders)
        again = read_gene_orders(tmp_path / "again")
        assert [(order.name, order.genes) for order in again] == [
            (order.name, order.genes) for order in orders
        ]
