import shutil
from itertools import combinations

import pytest

from strandline.formats.gene_orders import read_gene_orders
from strandline.formats.tables import read_table
from strandline.multiple.reversals import compare_orders
from strandline.verify.gene_orders import check
from tests.workflow.runner import Workflow

ORDERS = """>mouse X
1 -7 6 -10 9 -8 2 -11 -3 5 4
>human X
1 2 3 4 5 6 7 8 9 10 11
>ring
-3 -2 -1 extra -11 10 -9 -8 -7 -6 -5 -4 @
"""


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    workflow = Workflow(tmp_path_factory.mktemp("gene_orders"))
    workflow.write("orders.txt", ORDERS)
    workflow.configure(datasets={"x": {"gene_orders": "orders.txt"}})
    workflow.run("align")
    return workflow.results / "x/align"


def test_the_workflow_gives_distances_that_verify(result):
    assert read_table(result / "distances.tsv")[0] == {
        "sample": "human X",
        "human X": "0",
        "mouse X": "7",
        "ring": "1",
    }
    assert not list(check(result))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("gene_orders.txt", "-7 6", "7 6"),
        ("gene_orders.txt", "@", "$"),
        ("gene_orders.txt", ">ring", ">circle"),
        ("reversals.tsv", "10..10", "9..10"),
        ("reversals.tsv", "\t7\t7\t", "\t6\t7\t"),
        ("reversals.tsv", "\t7\t7\t", "\t7\t8\t"),
        ("distances.tsv", "\t7", "\t6"),
        ("stats.json", '"value": ', '"value": 1'),
        ("stats.json", '"lower_bound": ', '"lower_bound": 1'),
    ],
)
def test_tampering_is_caught(result, tmp_path, name, old, new):
    folder = shutil.copytree(result, tmp_path / "align")
    (folder / name).write_text((folder / name).read_text().replace(old, new, 1))
    assert list(check(folder))


def test_mammal_x_chromosomes_are_as_far_apart_as_grimm_says(real_data):
    orders = [
        list(map(int, order.genes)) for order in read_gene_orders(real_data / "gene_orders/mammal_x.txt")
    ]
    distances = [
        compare_orders(*pair, circular=False, directed=True).distance for pair in combinations(orders, 2)
    ]
    assert distances == [22, 48, 13, 41, 29, 53]
