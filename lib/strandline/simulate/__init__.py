"""Private to strandline: genomes on a tree, and reads from them."""
