PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint envs/requirements.txt --editable

.PHONY: run test lint bench pins

run: .venv/.runtime
	@$(BIN)/python -m strandline run
	@echo "Open $(CURDIR)/results/demo/report.html"

test: lint
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint
	$(BIN)/mypy
	$(BIN)/lint-imports

# Pins every dependency anew. Needs uv.
pins:
	uv pip compile --universal --no-header --no-annotate --python-version 3.11 --extra dev --upgrade \
		pyproject.toml --output-file envs/requirements.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml envs/requirements.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.dev: pyproject.toml envs/requirements.txt | $(BIN)/python
	$(INSTALL) ".[dev]"
	@touch $@ .venv/.runtime
