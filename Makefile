# `make demo` and `make test` install into $(VENV) first, so they work on a fresh machine.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# More arguments for pytest, as in `make test TESTS="-k export"`.
TESTS ?=
# The tests need PyTorch's CPU build only. A pip that has that build of this release takes it.
TORCH ?= torch==2.13.0
DEMO = build/demo
SAMPLE = data/sample

# The tests start hundreds of processes, and each would compile every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-bounds lint types clean

demo: $(VENV)/.installed
	mkdir -p $(DEMO)
	$(BIN)/giati train --source $(SAMPLE)/train.es --target $(SAMPLE)/train.en \
	    --dev-source $(SAMPLE)/dev.es --dev-target $(SAMPLE)/dev.en --output $(DEMO)/es-en.giati
	$(BIN)/giati decode $(DEMO)/es-en.giati --input $(SAMPLE)/test.es --output $(DEMO)/test.en
	@paste -d '\n' $(SAMPLE)/test.es $(DEMO)/test.en | sed -n 1,6p
	$(BIN)/giati evaluate --hypothesis $(DEMO)/test.en --reference $(SAMPLE)/test.en

# The kernels are compiled first, so that the two workers do not each compile the same ones.
test: $(VENV)/.installed-test
	$(BIN)/python -m giati compile full phrase wfst g2p cascade
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(TESTS)

# Kernels do not check bounds unless they are compiled this way. The cache is apart, so the usual one stays warm.
# Most of the time is the compiler's, so it optimises less.
test-bounds: $(VENV)/.installed-test
	NUMBA_BOUNDSCHECK=1 NUMBA_OPT=1 NUMBA_CACHE_DIR=build/bounds $(BIN)/python -m pytest -m kernels $(TESTS)

lint: $(VENV)/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy does not read package_dir, so it is shown the installed layout as links.
types: $(VENV)/.installed-test
	rm -rf build/types
	mkdir -p build/types/giati
	ln -s $(abspath $(filter-out %/__pycache__,$(wildcard giati/*)) decoding training) build/types/giati
	cd build/types && MYPYPATH=. $(abspath $(BIN))/mypy --config-file ../../setup.cfg --cache-dir ../../.mypy_cache -p giati

clean:
	rm -rf build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: setup.cfg pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-test: setup.cfg pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile '$(TORCH)' --editable '.[test]'
	touch $@ $(VENV)/.installed
