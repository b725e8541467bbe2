"""Private to strandline: ancestors that minimise the cost of a tree's edges, and bounds on that cost."""
