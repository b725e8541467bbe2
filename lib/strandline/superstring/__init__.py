"""Private to strandline: from overlaps to contigs and superstrings."""
