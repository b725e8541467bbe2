"""Private to strandline: read cleaning, overlaps and the overlap graph."""
