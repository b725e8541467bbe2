$schema: https://json-schema.org/draft/2020-12/schema
description: A strandline config. Each stage's block has a schema of its own, beside this one.
type: object
additionalProperties: false
properties:
  results:
    description: The folder for all results, relative to the working folder.
    type: string
    minLength: 1
    default: results
  seed:
    description: Seeds every random choice. The same seed gives the same bytes.
    type: integer
    minimum: 0
    maximum: 4294967295
    default: 1
  datasets:
    description: Your datasets, by name. They replace the demo.
    type: object
    minProperties: 1
