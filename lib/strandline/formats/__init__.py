"""Private to strandline: readers and writers."""
