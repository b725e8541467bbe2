"""Private to strandline: figures and the page."""
