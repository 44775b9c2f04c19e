PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: help setup demo test check format bench bench-quality clean

help:  ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16

setup: $(VENV)/installed  ## Install lsils and MPI into .venv

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lsils needs Python 3.11 or newer: set PYTHON")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) '.[all]'
	touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) '.[all,$*]'
	touch $@

demo: setup  ## PC-LSILS on four MPI ranks, on a generated UBQP and a generated TSP
	$(BIN)/lsils solve p3000.1 --algorithm pc-lsils --ranks 4 --time 3
	$(BIN)/lsils solve uniform1000.1 --algorithm pc-lsils --ranks 4 --time 3

test: $(VENV)/installed-dev  ## The tests; those that need LSILS_INSTANCES or root skip without
	$(BIN)/pytest

check: $(VENV)/installed-dev  ## Style, types and import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/installed-dev  ## Format the code
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: $(VENV)/installed-bench  ## Speed, overheads and memory; needs LSILS_INSTANCES
	$(BIN)/python -m benchmarks.speed

bench-quality: setup  ## Cooperation, and the choice of auto; needs LSILS_INSTANCES
	$(BIN)/python -m benchmarks.quality

clean:  ## Remove the environment and the tools' caches
	rm -rf $(VENV) .mypy_cache .ruff_cache .pytest_cache .import_linter_cache
