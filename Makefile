# Each target first creates the virtual environment $(VENV), if necessary, and installs
# the packages that the target needs. ARGS is passed to pytest or to the benchmarks.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
BUILD_INPUTS = pyproject.toml setup.cfg setup.py $(wildcard polyclasses/_kernels/*.[ch])

.PHONY: demo test lint docs bench clean

demo: $(VENV)/installed
	$(BIN)/python examples/demo.py

test: $(VENV)/installed-test
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -q -n auto $(ARGS)

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/installed-docs
	$(BIN)/sphinx-build -q -W --keep-going -b html docs docs/_build/html
	$(BIN)/sphinx-build -q -W --keep-going -b doctest docs docs/_build/doctest
	@echo "The manual is at docs/_build/html/index.html"

# The libraries that the benchmarks compare with are optional. If they fail to install,
# the benchmarks still run, and report the rows that need them as skipped.
bench: $(VENV)/installed
	-$(MAKE) $(VENV)/installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf $(VENV) build dist *.egg-info docs/_build docs/generated
	rm -f polyclasses/_kernels/*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# These empty files record what has been installed. installed-NAME stands for the
# optional dependencies NAME in pyproject.toml.
$(VENV)/installed: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/installed-%: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[$*]'
	touch $@
