# The jobs' environment under --use-conda. A test keeps it in step with pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - pip:
      - biopython>=1.84
      - dendropy>=5
      - edlib>=1.3.9
      - highspy>=1.8
      - jinja2>=3.1
      - jsonschema>=4.20
      - numba>=0.61
      - numpy>=2
      - openpyxl>=3.1
      - pydivsufsort>=0.0.18
      - pyyaml>=6
      - snakemake>=9.10,<10
      - snakemake-executor-plugin-cluster-generic>=1.0.9
      - snakemake-executor-plugin-slurm>=1.8
      - xopen[zstd]>=2
