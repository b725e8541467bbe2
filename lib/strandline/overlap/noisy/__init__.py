"""Private to strandline: cleaning and approximate overlaps of nanopore, PacBio and Sanger reads."""
