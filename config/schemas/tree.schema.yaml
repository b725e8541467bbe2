$schema: https://json-schema.org/draft/2020-12/schema
description: An alignment to a tree with ancestors.
type: object
additionalProperties: false
properties:
  topology:
    description: A Newick tree to use as it is, with its root, polytomies and node names.
    type: [string, "null"]
    format: path
    default: null
  search:
    description: How the tree is inferred when no topology is given.
    enum: [likelihood, parsimony, neighbor_joining, upgma, tree_alignment]
    default: likelihood
