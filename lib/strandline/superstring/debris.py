"""Tell molecules from debris: the stray reads, host DNA and spoilt copies that assemble on their own."""

import numpy as np

from strandline.superstring.contigs import Assembly

SHORTEST_CONTIG = 200

_SCRAP = 1000  # bases; a longer contig is a molecule at any depth
_THIN = 0.1  # of the depth of the sample's longer contigs


def without_debris(assembly: Assembly) -> Assembly:
    """Only contigs that no link ties to another can go."""
    contigs = assembly.contigs
    linked = {
        end for link in assembly.links if link.source != link.target for end in (link.source, link.target)
    }
    lengths = np.array([len(contig.sequence) for contig in contigs])
    depths = np.array([contig.depth for contig in contigs])
    by_depth = np.argsort(depths, kind="stable")
    bases = np.cumsum((lengths * (lengths >= min(_SCRAP, lengths.max())))[by_depth])
    usual = depths[by_depth[np.searchsorted(bases, bases[-1] / 2)]]
    scraps = (lengths < SHORTEST_CONTIG) | ((lengths < _SCRAP) & (depths < _THIN * usual))
    return assembly.keeping(
        [number for number in range(len(contigs)) if number in linked or not scraps[number]]
    )
