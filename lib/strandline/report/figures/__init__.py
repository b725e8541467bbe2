"""Private to strandline: one kind of figure a file."""
