"""Private to strandline: plain checks of written results, apart from the optimisers."""
