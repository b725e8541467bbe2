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
