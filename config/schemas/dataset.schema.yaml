$schema: https://json-schema.org/draft/2020-12/schema
description: One dataset. It names exactly one input, and may override any stage's block.
type: object
additionalProperties: false
properties:
  samples:
    description: "Input: a sample sheet of reads, drafts and finished genomes."
    type: string
    format: path
  sequences:
    description: "Input: finished DNA, RNA or protein. Each record is a sample."
    type: string
    format: path
  fragments:
    description: "Input: exact strings, as FASTA or one a line. Stops at superstring."
    type: string
    format: path
  hybridization:
    description: "Input: a table of clones and the probes that they hold. Stops at map."
    type: string
    format: path
  digests:
    description: "Input: fragment lengths of a partial or double digest. Stops at map."
    type: string
    format: path
  gene_orders:
    description: "Input: signed orders of genes or blocks. Stops at align."
    type: string
    format: path
  simulate:
    description: "Input: circular genomes simulated on a known tree, and paired reads from them."
    type: object
    additionalProperties: false
    properties:
      genomes:
        description: How many genomes. The last is the outgroup.
        type: integer
        minimum: 2
        maximum: 10000
        default: 6
      length:
        description: The ancestor's length in bases.
        type: integer
        minimum: 3000
        maximum: 20000000
        default: 12000
      depth:
        description: How many reads cover a base, on average.
        type: number
        exclusiveMinimum: 0
        default: 40
  metadata:
    description: A table of facts about the samples, joined on its first column.
    type: string
    format: path
  outgroup:
    description: The sample, or list of samples, on which the tree is rooted. Without it, the midpoint.
    type: [string, array]
    format: name
    items: {type: string}
  circular:
    description: Whether the genomes are circles. `auto` goes by their headers and by how they align.
    enum: [true, false, auto]
    default: auto
