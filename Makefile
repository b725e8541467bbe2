PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint envs/requirements.txt --editable
PEERS := art-nextgen-simulation-tools fastp iqtree kalign mafft megahit minia miniasm minimap2 racon spades
PEER_COMMANDS := art_illumina fastp iqtree2 kalign mafft megahit minia miniasm minimap2 racon spades.py

.PHONY: run test lint bench pins bytecode

run: .venv/.runtime bytecode
	@$(BIN)/python -m strandline run
	@echo "Open $(CURDIR)/results/demo/report.html"

test: lint bytecode
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs Debian or Ubuntu, and root for the peers that are missing. CASES picks some: make bench CASES=lambda
bench: .venv/.runtime bytecode
	(for peer in $(PEER_COMMANDS); do command -v $$peer >/dev/null || exit 1; done) || \
		(apt-get update -qq && apt-get install -y -qq --no-install-recommends $(PEERS))
	$(INSTALL) ".[bench]"
	$(BIN)/python -m tests.benchmarks $(CASES)

# Pins every dependency anew. Needs uv.
pins:
	uv pip compile --universal --no-header --no-annotate --python-version 3.11 --extra dev --upgrade \
		pyproject.toml --output-file envs/requirements.txt

# Where PYTHONDONTWRITEBYTECODE is set, every job would otherwise parse the library again.
bytecode: | $(BIN)/python
	@$(BIN)/python -m compileall -q lib

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml envs/requirements.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.dev: pyproject.toml envs/requirements.txt | $(BIN)/python
	$(INSTALL) ".[dev]"
	@touch $@ .venv/.runtime
