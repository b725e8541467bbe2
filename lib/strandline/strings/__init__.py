"""Private to strandline: encoding, k-mers and indexes."""
