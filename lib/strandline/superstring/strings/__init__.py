"""Private to strandline: shortest common superstrings of exact strings."""
