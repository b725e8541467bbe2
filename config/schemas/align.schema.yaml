$schema: https://json-schema.org/draft/2020-12/schema
description: Genomes or sequences to one alignment.
type: object
additionalProperties: false
properties:
  method:
    description: The multiple-alignment method. `auto` chooses by size and distance.
    enum: [auto, progressive, consistency, center_star, exact]
    default: auto
  collinear:
    description: "`true` aligns whole genomes as one block, whatever their gene order."
    enum: [true, false, auto]
    default: auto
  origin:
    description: >-
      The sample whose start and strand the others follow, or a sequence at which circles start. With
      `circular: auto`, a sequence also says that genomes of one record are circles.
    type: [string, "null"]
    format: name
    default: null
  shortest_block:
    description: >-
      The fewest matching bases that count as an inversion or a move.
      `auto` is a thousandth of the genome, from 100 to 1,000.
    anyOf: [{type: integer, minimum: 30}, {const: auto}]
    default: auto
  distance:
    description: What `distances.tsv` measures.
    enum: [alignment, edit, qgram, sketch]
    default: alignment
