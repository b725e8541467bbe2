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
  support:
    description: Whether to test each branch by SH-aLRT, whatever the search.
    type: boolean
    default: true
  method:
    description: How the ancestors are found. `exact` is for tiny inputs only.
    enum: [direct, lifted, exact]
    default: direct
  effort:
    description: Rounds of perturbation after the first descent. More rounds take longer and cost less.
    type: integer
    minimum: 0
    default: 2
  ends:
    description: >-
      Whether ragged ends are `unknown` or are `gaps` that cost. `auto` is `unknown` for linear DNA, and
      `gaps` for circular DNA and protein.
    enum: [auto, unknown, gaps]
    default: auto
  costs:
    description: What the ancestors minimise. A gap of k letters costs `gap_open + k * gap_extend`.
    type: object
    additionalProperties: false
    default: {}
    properties:
      substitution:
        description: >-
          A number, `{transition: 1, transversion: 2}`, a matrix's name such as `blosum62`, or a table such as
          `{A: {C: 2, G: 1, T: 2}, ...}`. Unset, it is 1.
        type: [number, string, object, "null"]
        default: null
      gap_open:
        description: The cost of starting a gap. Unset, it is 2, or 11 with a named matrix.
        type: [number, "null"]
        minimum: 0
        default: null
      gap_extend:
        description: The cost of each letter of a gap. Unset, it is 1, or 3 with a named matrix.
        type: [number, "null"]
        exclusiveMinimum: 0
        default: null
