"""Private to strandline: short tours and heavy paths, with proofs of how good they are."""
