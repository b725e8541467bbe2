"""Private to strandline: layout and polishing of nanopore, PacBio and Sanger reads."""
