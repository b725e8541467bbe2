"""The figures by which an assembly is judged."""

import math
from typing import Any

import numpy as np

from strandline.superstring.contigs import Assembly


def describe(assembly: Assembly, read_length: float, min_overlap: int) -> dict[str, Any]:
    """No lower bound is proven for reads: their consensus need not contain them."""
    contigs = assembly.contigs
    lengths = np.sort([len(contig.sequence) for contig in contigs])[::-1]
    total = int(lengths.sum())
    depth = sum(contig.depth * len(contig.sequence) for contig in contigs) / total
    return {
        "objective": "superstring length",
        "value": total,
        "lower_bound": None,
        "contigs": len(contigs),
        "expected_contigs": round(expected_contigs(total, depth, read_length, min_overlap), 2),
        "circular_contigs": sum(contig.circular for contig in contigs),
        "longest": int(lengths[0]),
        "n50": int(lengths[np.searchsorted(lengths.cumsum(), total / 2)]),
        "depth": round(depth, 1),
        "open_links": len(assembly.links),
        "minor_alleles": len(assembly.alleles),
        "passes": assembly.passes,
    }


def expected_contigs(genome: int, depth: float, read_length: float, min_overlap: int) -> float:
    """Lander and Waterman's count, for reads that fall evenly on a genome without repeats. At least 1."""
    reads = depth * genome / read_length
    return max(1.0, reads * math.exp(-depth * max(1 - min_overlap / read_length, 0)))
