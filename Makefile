# Each target first sets up what it needs in .venv. PYTHON must be 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e

.PHONY: tables test lint bench record notebooks

tables: $(VENV)/.base
	$(BIN)/lsmo run dva

test: lint
	$(BIN)/python -m pytest -q -n 2 --dist loadfile

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.bench
	$(BIN)/python tests/benchmarks/bench.py

# Add to data/ whichever recorded runs are missing. LMEA's larger rows cost too much for all 20 runs.
record: $(VENV)/.base
	for paper in dva moead-ir mogdg-shift cva-da; do $(BIN)/lsmo record $$paper || exit; done
	$(BIN)/lsmo record lmea --n-var 100
	$(BIN)/lsmo record lmea --runs 3 --methods LMEA,MOEA/DVA
	$(BIN)/lsmo record lmea --runs 2

# Execute the notebooks from their .py sources, and bring the README's scoreboard up to date.
notebooks: $(VENV)/.base
	$(BIN)/python -m lsmo.commands.refresh

$(VENV)/.base: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(VENV)/.test $(VENV)/.bench: $(VENV)/.%: $(VENV)/.base
	$(INSTALL) '.[$*]'
	touch $@
