"""Compiles the pairwise engine."""

from strandline.pairwise.align import align_pair
from strandline.pairwise.scoring import DNA, default_scoring


def warm_up() -> None:
    align_pair(DNA.encode("ACGT"), DNA.encode("AGT"), default_scoring(DNA))
