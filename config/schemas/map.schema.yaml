$schema: https://json-schema.org/draft/2020-12/schema
description: Contigs to scaffolds, or probes and restriction sites to their order.
type: object
additionalProperties: false
properties:
  relatives:
    description: How many of the nearest relatives may suggest joins. 0 allows no join on relatives alone.
    type: integer
    minimum: 0
    default: 4
  hybridization:
    description: Your own table of clones and probes, as further evidence for the joins of every sample. Needs `probes`.
    type: [string, "null"]
    format: path
    default: null
  probes:
    description: The sequences of that table's probes.
    type: [string, "null"]
    format: path
    default: null
  screen_chimeras:
    description: For a hybridization dataset, whether clones that look chimeric are split before ordering.
    type: boolean
    default: false
  tolerance:
    description: For digests, the error allowed in a measured length, as a share of that length.
    type: number
    minimum: 0
    exclusiveMaximum: 1
    default: 0
  max_solutions:
    description: For digests and hybridization tables, the most maps or orders that are listed.
    type: integer
    minimum: 1
    default: 1000
