ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif

.PHONY: demo test test-long lint docs benchmark

demo: .venv/core
	$(BIN)/tmadsl compile specs/arlanda.tma --model m2 --solver highs

test: .venv/dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

test-long: .venv/dev
	$(BIN)/pytest -n auto --dist worksteal -m long

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . site

benchmark: .venv/benchmark
	$(BIN)/python -m benchmarks $(ARGS)

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

# Each of these files marks the package as installed, with the extra of that name.
.venv/core .venv/dev .venv/docs .venv/benchmark: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter core,$(@F)),,[$(@F)])"
	$(BIN)/python -m compileall -q tmadsl
	touch $@
