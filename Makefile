# Each target first sets up what it needs in .venv. PYTHON must be 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e
PYTEST = $(BIN)/python -m pytest -q -n 2 --dist loadfile

.PHONY: tables test quick lint bench golden record league notebooks site browser

tables: $(VENV)/.base
	$(BIN)/lsmo run dva

test: lint
	$(BIN)/mypy
	$(PYTEST)

# For use between commits: no notebook, and no test that is marked slow.
quick: lint
	$(PYTEST) -m "not slow" tests

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

bench: $(VENV)/.bench
	$(BIN)/python tests/benchmarks/bench.py

# Check the golden runs, and add those that a new method, option or version needs.
golden: $(VENV)/.base
	$(BIN)/python -m lsmo.commands.golden

# Add to data/ whichever recorded runs are missing. LMEA's larger rows cost too much for all 20 runs.
record: $(VENV)/.base
	for paper in dva moead-ir mogdg-shift cva-da; do $(BIN)/lsmo record $$paper || exit; done
	$(BIN)/lsmo record lmea --n-var 100,500
	$(BIN)/lsmo record lmea --tables I,splits,analyses
	$(BIN)/lsmo record lmea --reading printed
	$(BIN)/lsmo record lmea --trial all
	$(BIN)/lsmo record lmea --runs 10
	$(BIN)/lsmo record lmea --n-var 1000 --methods LMEA

# Add the missing runs of the league to data/league. It can be stopped at any time.
league: $(VENV)/.base
	$(BIN)/python -m lsmo.commands.league

# Execute the notebooks from their .py sources, and draw the README's picture.
notebooks: $(VENV)/.base
	$(BIN)/python -m lsmo.commands.refresh

# Build the site in results/site, with warnings as errors.
site: $(VENV)/.base
	$(BIN)/lsmo report --strict

# Test the site in a real browser: Chromium on the PATH, or the program that CHROMIUM names.
browser: $(VENV)/.browser
	$(BIN)/python -m pytest -q tests/browser/in_chromium.py

$(VENV)/.base: pyproject.toml constraints.txt
	@echo "Installing lsmo and its libraries into $(VENV). This takes about a minute, once."
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(VENV)/.test $(VENV)/.bench $(VENV)/.browser: $(VENV)/.%: $(VENV)/.base
	@echo "Installing the $* tools. This takes about half a minute, once."
	$(INSTALL) '.[$*]'
	touch $@
