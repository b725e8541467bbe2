$schema: https://json-schema.org/draft/2020-12/schema
description: Reads to an overlap graph.
type: object
additionalProperties: false
properties:
  screen:
    description: Sequences of a host or vector. Reads that match them are dropped.
    type: [string, "null"]
    format: path
    default: null
  bait:
    description: A relative's sequence. Only the reads that it recruits, growing outward, are kept.
    type: [string, "null"]
    format: path
    default: null
  min_overlap:
    description: The fewest bases that two short reads must share to overlap.
    type: integer
    minimum: 23
    maximum: 500
    default: 25
  max_depth:
    description: The depth to which short reads are thinned for the graph. Reported depths stay the true ones.
    type: integer
    minimum: 20
    maximum: 2000
    default: 150
