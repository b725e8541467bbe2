"""Private to strandline: physical maps, scaffolds and restriction maps."""
