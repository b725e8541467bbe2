"""Private to strandline: trees from distances, parsimony and likelihood."""
