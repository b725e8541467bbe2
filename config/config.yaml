# The demo, which runs when your config names no datasets. config/README.md explains the keys.
datasets:
  demo:
    simulate: {genomes: 6, length: 12000, depth: 40}
