"""Reads of related small genomes to finished genomes, a tree and its ancestors.

The public Python API is `strandline.api`. Every other module is private and may change.
"""

__version__ = "0.1.0"
