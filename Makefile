PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv/oldest
PIP_INSTALL := -m pip install --quiet --disable-pip-version-check
INSTALL := $(BIN)/python $(PIP_INSTALL) --constraint constraints.txt
PYTEST := -m pytest -q --dist worksteal
FIRST_RELEASE := f3fd614
FIRST := .venv/first
BASELINE ?= $(FIRST)/bin/python
BENCH := OMP_NUM_THREADS=1 CCCONSOLE_BASELINE=$(BASELINE) $(BIN)/python -m benchmarks

.PHONY: demo run test test-quick test-oldest lint wheel-check pictures bench bench-all

demo: .venv/.run
	$(BIN)/ccconsole demo

run: .venv/.run
	$(BIN)/ccconsole --workspace .

test: .venv/.dev
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST) -n 3

test-quick: .venv/.dev
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST) -n 2 -m "not slow"

test-oldest: $(OLDEST)/.dev
	OMP_NUM_THREADS=1 $(OLDEST)/bin/python $(PYTEST) -n 2 -m "not slow"

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

pictures: .venv/.dev
	$(BIN)/python -m docs.draw

wheel-check: .venv/.dev
	bash .ci/check-wheel

# For Orekit's figures beside ours, first: .venv/bin/pip install --editable '.[bench]'
# BASELINE is the Python of the checkout to compare with. Leave it empty for our figures alone.
bench: .venv/.dev | $(BASELINE)
	$(BENCH).commands screen assess
	$(BENCH).console --keys
	$(BENCH).fleet

# Each runs even if an earlier one misses a bound.
bench-all: bench
	@status=0; for name in "commands small ingest" straight_line console ingest probability planning "drag_and_cut_off drag" "drag_and_cut_off cut-off" schedule stories screening thrust submission propagator reports limits resilience; do \
		echo "$(BENCH).$$name"; $(BENCH).$$name || status=1; \
	done; exit $$status

$(FIRST)/bin/python: | $(BIN)/python
	git archive --prefix=first/ --output=.venv/first.tar.gz $(FIRST_RELEASE)
	$(BIN)/python -m venv --clear $(FIRST)
	$@ $(PIP_INSTALL) --constraint constraints.txt .venv/first.tar.gz || { rm -r $(FIRST); exit 1; }

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ccconsole needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	@touch $@ .venv/.run

$(OLDEST)/.dev: pyproject.toml constraints.txt .ci/oldest.py | $(BIN)/python
	$(BIN)/python -m venv --clear $(OLDEST)
	$(BIN)/python .ci/oldest.py >$(OLDEST)/constraints.txt
	$(OLDEST)/bin/python $(PIP_INSTALL) --constraint $(OLDEST)/constraints.txt --editable '.[dev]'
	@touch $@
