"""What the overlap stage hands on about a sample's long reads."""

from dataclasses import dataclass

from strandline.overlap.noisy.long_reads import LongReads
from strandline.overlap.noisy.profile import Profile
from strandline.overlap.noisy.string_graph import StringGraph


@dataclass(frozen=True)
class LongOverlaps:
    reads: LongReads  # levelled and trimmed, as the graph numbers them
    spare: LongReads  # a weighted sample of those that levelling set aside
    graph: StringGraph
    profile: Profile
    thinning: float  # the sample's bases for each one that was read in
