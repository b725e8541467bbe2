"""Checks a proof that no paths through a graph weigh more than a ceiling.

The proof splits all choices of edges into cases, by edges left out or taken. Each case sets prices
on ports and on sets of ports. Paths use a port at most `2 // ports` times. Inside a set they have
fewer edges than it has items, and at most half as many as its ports take. So they weigh at most the
prices times those limits, plus what edges gain beyond their prices.
"""

from typing import Any

import numpy as np

from strandline.arrays import Ints


def proven_ceiling(gains: Ints, ports: int, proof: dict[str, Any]) -> int | None:
    """`gains` is symmetric, over the ports. None if the proof is not sound."""
    ceilings = []
    open_cases: list[dict[tuple[int, int], bool]] = [{}]
    for case in proof["cases"]:
        if not open_cases:
            return None
        fixed = open_cases.pop()
        if "split_on" in case:
            edge = min(case["split_on"]), max(case["split_on"])
            if edge in fixed or edge[0] < 0:
                return None
            open_cases += [fixed | {edge: True}, fixed | {edge: False}]
        elif _is_well_priced(case, len(gains)) and proof["scale"] > 0:
            ceilings.append(_ceiling(gains * proof["scale"], ports, case, fixed) // proof["scale"])
        else:
            return None
    return None if open_cases else max(ceilings)


def _is_well_priced(case: dict[str, Any], port_count: int) -> bool:
    prices = case["ports"] + [each["price"] for each in case["sets"]]
    are_sets = all(
        each["ports"] and min(each["ports"]) >= 0 and max(each["ports"]) < port_count for each in case["sets"]
    )
    return are_sets and len(case["ports"]) == port_count and all(price >= 0 for price in prices)


def _ceiling(gains: Ints, ports: int, case: dict[str, Any], fixed: dict[tuple[int, int], bool]) -> int:
    prices = np.array(case["ports"], np.int64)
    paid = 2 // ports * int(prices.sum())
    profits = gains - prices[:, None] - prices
    item = np.arange(len(gains)) // ports
    for each in case["sets"]:
        inside = np.unique(each["ports"])
        profits[np.ix_(inside, inside)] -= each["price"]
        paid += each["price"] * min(len(set(item[inside])) - 1, len(inside) // ports)
    kept = np.where(item[:, None] < item, np.maximum(profits, 0), 0)
    for edge, taken in fixed.items():
        kept[edge] = profits[edge] if taken else 0
    return paid + int(kept.sum())
