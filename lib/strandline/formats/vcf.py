"""Variants against the root's sequence, as VCF 4.2 with haploid calls."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from strandline.phylogeny.variants import Variant

CONTIG = "root"

_COLUMNS = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
_CALLS = np.array([b"\t0", b"\t1", b"\t2", b"\t3", b"\t."])  # no call is -1


def write_vcf(path: Path, samples: Sequence[str], root_length: int, variants: Iterable[Variant]) -> None:
    header = [
        "##fileformat=VCFv4.2",
        "##source=strandline",
        f"##contig=<ID={CONTIG},length={root_length}>",
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "\t".join([*_COLUMNS, *samples]),
    ]
    with path.open("w", encoding="utf-8") as file:
        file.writelines(line + "\n" for line in header)
        for variant in variants:
            reference, *others = variant.alleles
            fields = [CONTIG, str(variant.position), ".", reference, ",".join(others), ".", "PASS", ".", "GT"]
            file.write("\t".join(fields) + _CALLS[variant.calls].tobytes().decode() + "\n")
