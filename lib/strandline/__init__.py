"""Reads of related small genomes to finished genomes, a tree and its ancestors."""

__version__ = "0.1.0"
