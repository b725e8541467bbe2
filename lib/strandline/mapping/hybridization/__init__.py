"""Private to strandline: ordering the probes of a hybridization table."""
