"""Private to strandline: restriction maps from partial and double digests."""
