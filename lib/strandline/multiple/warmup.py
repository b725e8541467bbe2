"""Compiles the kernels of multiple alignment."""

from strandline.multiple.local_scores import score_distances
from strandline.multiple.methods import align_sequences
from strandline.multiple.sum_of_pairs import pairwise_bound
from strandline.pairwise.scoring import PROTEIN, protein_scoring


def warm_up() -> None:
    # Long enough to be pinned, and unlike enough for every pass to run.
    core = "".join("ACGT"[number**3 // 7 % 4] for number in range(1100))
    sequences = [core, core[:100] + "TTGAC" + core[110:], core[::-1]]
    for method in ("progressive", "consistency"):
        rows = align_sequences(sequences, "dna", method)
    pairwise_bound(rows, "dna")
    score_distances([PROTEIN.encode("MKV")], protein_scoring(), threads=1)
