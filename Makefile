# `make demo` and `make test` need only Python 3.11 to 3.13. PYTHON and VENV can be overridden.
PYTHON ?= $(lastword $(shell sh tools/pythons.sh))
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python tools/install.py
# The tests start hundreds of processes, and without bytecode each compiles all that it imports.
PYTEST_ALONE := PYTHONDONTWRITEBYTECODE= OMP_NUM_THREADS=1 $(BIN)/python -m pytest
PYTEST := $(PYTEST_ALONE) --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: demo test test-slow test-system test-long test-extended test-versions test-cluster test-install lint bench docs

demo: $(VENV)/.installed
	$(BIN)/macro run --source demo

test: $(VENV)/.installed-test
	$(PYTEST) -m "not (slow or system or cluster or install)"

test-slow: $(VENV)/.installed-test
	$(PYTEST) -m slow

test-system: $(VENV)/.installed-test
	$(PYTEST) -m "system and not (cluster or install)"

# Both at once, so that neither ends with a worker idle.
test-long: $(VENV)/.installed-test
	$(PYTEST) -m "(slow or system) and not (extended or cluster or install)"

test-extended: $(VENV)/.installed-test
	$(PYTEST) -m extended

# What differs between Pythons: their syntax trees, Numba, PyMC and ArviZ, and one whole demo run.
test-versions: $(VENV)/.installed-test
	$(PYTEST) -m versions

test-cluster: $(VENV)/.installed-test $(VENV)/.installed-cluster
	$(PYTEST_ALONE) -m cluster macro_assets_tests/cluster

test-install: $(VENV)/.installed-test
	$(PYTEST_ALONE) -m install macro_assets_tests/install

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.second_mode
	$(BIN)/python -m benchmarks.job --backfill
	$(BIN)/python -m benchmarks.update
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.calibration
	$(BIN)/python -m benchmarks.recovery

docs: $(VENV)/.installed
	$(BIN)/python -m tools.reference

$(VENV)/.installed: pyproject.toml constraints.txt
	@test -n "$(PYTHON)" || { echo "No Python 3.11 or newer with venv was found. Install 3.13, or run: make PYTHON=/path/to/python"; exit 2; }
	@test -x $(BIN)/pip || { "$(PYTHON)" tools/check_python.py && echo "Creating $(VENV)" && "$(PYTHON)" -m venv $(VENV); }
	@$(BIN)/python tools/check_python.py >/dev/null || { echo "That is the Python in $(VENV), so delete that folder first."; exit 2; }
	@$(INSTALL)
	@touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	@$(INSTALL) $*
	@touch $@
