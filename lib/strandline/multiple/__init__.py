"""Private to strandline: multiple alignment of sequences and of whole genomes."""
