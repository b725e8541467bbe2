"""Whole genomes as they come: strands, origins, collinear blocks and missing data."""
