$schema: https://json-schema.org/draft/2020-12/schema
description: An overlap graph to contigs, or exact fragments to one superstring.
type: object
additionalProperties: false
properties:
  method:
    description: How overlaps are chosen. `auto` takes the best. `exact` is for small sets of fragments.
    enum: [auto, greedy, cycle_cover, exact]
    default: auto
  both_strands:
    description: For fragments, whether one may appear as its reverse complement.
    type: boolean
    default: false
  use_mates:
    description: Whether read pairs settle forks and cross repeats here. If false, all of that is left to the map.
    type: boolean
    default: true
  min_allele_frequency:
    description: The least share of short reads that a minor allele needs to be listed.
    type: number
    exclusiveMinimum: 0
    maximum: 0.5
    default: 0.02
