"""Private to strandline: scoring, dynamic programming and chaining for two sequences."""
