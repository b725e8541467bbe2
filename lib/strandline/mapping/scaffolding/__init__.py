"""From contigs to scaffolds: contig ends are the probes, and whatever spans two of them is a clone."""
