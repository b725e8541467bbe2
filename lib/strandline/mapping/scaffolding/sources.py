"""A sample's reads and relatives, each laid on its contigs once."""

from dataclasses import dataclass

from strandline.mapping.scaffolding.assembly import Assembly
from strandline.mapping.scaffolding.evidence import Evidence
from strandline.mapping.scaffolding.guides import index_contigs
from strandline.mapping.scaffolding.links import Link
from strandline.mapping.scaffolding.long_reads import LongReads
from strandline.mapping.scaffolding.pairs import ShortReads
from strandline.mapping.scaffolding.relatives import Relatives


@dataclass(frozen=True)
class Sources:
    short: ShortReads | None
    long: LongReads | None
    relatives: Relatives | None

    def own_links(self, anchors: set[int]) -> list[Link]:
        return [link for reads in (self.long, self.short) if reads for link in reads.links_among(anchors)]


def lay_on_contigs(assembly: Assembly, evidence: Evidence, threads: int) -> Sources:
    reads = evidence.reads
    short = long = relatives = None
    if reads and len(reads.short):
        short = ShortReads(assembly, reads, threads)
    if evidence.relatives or (reads and len(reads.long)):
        index = index_contigs(assembly)
        if reads and len(reads.long):
            long = LongReads(assembly, index, reads.long, threads)
        if evidence.relatives:
            relatives = Relatives(assembly, index, evidence.relatives, threads)
    return Sources(short, long, relatives)
